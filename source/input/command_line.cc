#include <curlew/input/command_line.h>
#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <boost/program_options.hpp>

#include <filesystem>
#include <sstream>

namespace curlew::input {
namespace {

namespace options = boost::program_options;
using Strings = std::vector<std::string>;

options::options_description describe_options()
{
  options::options_description description("Options", 100);
  auto add = description.add_options();
  add("output,o", options::value<std::string>()->value_name("DIR"),
      "the folder for the results (default: output/<the file's stem>)");
  add("set,s", options::value<Strings>()->value_name("KEY=VALUE"),
      "override a key, as in --set \"Solver/Tolerance=1e-8\"; may be repeated");
  add("resume", "continue a transient run from the checkpoint in the output folder");
  add("overwrite", "start anew although the output folder holds a checkpoint");
  add("check", "read the parameters and the mesh, report on them, and solve nothing");
  add("print-defaults", "print a parameter file with every key and its default");
  add("print-reference", "print the manual's tables of keys, in Markdown");
  add("help,h", "print this text");
  add("version", "print the version");
  return description;
}

std::string help(const options::options_description &description)
{
  std::ostringstream text;
  text << "Usage: [mpirun -np N] curlew FILE [OPTION]...\n\n"
          "Solves for magnetostatic fields, eddy currents, superconductors, or the u of\n"
          "curl(alpha curl u) + beta u = f, with edge elements and BDDC.\n"
          "FILE holds the parameters, as .prm or JSON.\n\n"
       << description
       << "\nExit status: 0 done, 2 bad input, 3 no convergence, 1 any other failure.\n";
  return text.str();
}

[[noreturn]] void refuse_arguments(const std::string &reason)
{
  throw InputError(reason + " See `curlew --help`.");
}

/// Stores the options, and returns the other arguments.
Strings parse(int argc, const char *const *argv, const options::options_description &description,
              options::variables_map &given)
{
  namespace style = options::command_line_style;
  try {
    const options::parsed_options parsed = options::command_line_parser(argc, argv)
                                               .options(description)
                                               .style(style::unix_style ^ style::allow_guessing)
                                               .run();
    options::store(parsed, given);
    return options::collect_unrecognized(parsed.options, options::include_positional);
  } catch (const options::unknown_option &error) {
    Strings names;
    for (const auto &option : description.options())
      names.push_back("--" + option->long_name());
    refuse_arguments("there is no option " + cite(error.get_option_name()) + "." +
                     did_you_mean(error.get_option_name(), names));
  } catch (const options::error &error) {
    refuse_arguments(std::string(error.what()) + ".");
  }
}

} // namespace

CommandLine parse_command_line(int argc, const char *const *argv)
{
  const options::options_description description = describe_options();
  options::variables_map given;
  const Strings files = parse(argc, argv, description, given);
  const auto has = [&](const char *name) { return given.count(name) > 0; };

  CommandLine command;
  if (has("help"))
    command.text = help(description);
  else if (has("version"))
    command.text = "curlew " + version() + "\n";
  if (!command.text.empty())
    command.action = Action::print;
  else if (has("print-defaults"))
    command.action = Action::print_defaults;
  else if (has("print-reference"))
    command.action = Action::print_reference;
  if (command.action != Action::run)
    return command;

  if (files.empty())
    refuse_arguments("no parameter file is given. Name one, as in `curlew case.prm`.");
  if (files.size() > 1)
    refuse_arguments("one parameter file is expected, but " + cite(files[1]) + " follows " +
                     cite(files[0]) + ". Put quotes around an argument with spaces.");
  command.action = has("check") ? Action::check : Action::run;
  command.file = files[0];
  command.output = has("output") ? given["output"].as<std::string>()
                                 : ("output" / std::filesystem::path(command.file).stem()).string();
  if (has("set"))
    command.overrides = given["set"].as<Strings>();
  command.resume = has("resume");
  command.overwrite = has("overwrite");

  if (command.output.empty())
    refuse_arguments("--output is empty. Name a folder.");
  if (command.resume && command.overwrite)
    refuse_arguments("--resume continues from a checkpoint and --overwrite discards it. Give one.");
  return command;
}

} // namespace curlew::input
