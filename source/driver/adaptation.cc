#include <curlew/driver/adaptation.h>
#include <curlew/input/schema.h>
#include <curlew/input/text.h>

namespace curlew::driver {

void declare(input::Schema &schema, AdaptationOptions &options)
{
  using input::Range;
  const input::Condition if_on{options.is_on(), "if Adaptation/Cycles is above 0"};
  schema.add(
      {"Adaptation"},
      {{"Cycles", number(options.cycles, Range::whole_from(0, 1000)).at(options.cycles_location),
        "At most so many times the mesh is refined where the estimated error is largest, and "
        "solved again."},
       {"Tolerance", number(options.tolerance, Range::between(0, 1), ""),
        "Stops once the estimate of the error's energy norm is this fraction of the "
        "solution's.",
        if_on},
       {"Max unknowns",
        number(options.max_unknowns, Range::above(0), "").at(options.max_unknowns_location),
        "No larger mesh is solved. If empty, the memory sets the limit.",
        {options.is_on() || options.accuracy,
         "if Adaptation/Cycles is above 0, or Accuracy is set"}}});
}

void declare_accuracy(input::Schema &schema, AdaptationOptions &options)
{
  schema.add({},
             {{"Accuracy",
               number(options.accuracy, input::Range::between(0, 1)).at(options.accuracy_location),
               "The goal for the relative error of each force, torque, linkage, impedance, "
               "loss and energy. auto is 0.02, as far as Order = auto reaches it on the given "
               "mesh. A number also lets the run refine the mesh."}});
}

void complete(const AdaptationOptions &options)
{
  if (options.accuracy && options.is_on())
    input::refuse(
        options.accuracy_location,
        "refines the mesh as often as it needs, and so does not go with Adaptation/Cycles. "
        "Remove one of them. Adaptation/Max unknowns limits either.");
}

} // namespace curlew::driver
