#include <curlew/input/limits.h>
#include <curlew/input/schema.h>
#include <curlew/input/text.h>
#include <curlew/solvers/options.h>

#include <fmt/format.h>

#include <limits>

namespace curlew::solvers {
namespace {

using namespace input;

const Range tolerances = Range::between(0, 1);

std::vector<Key> solver_keys(LinearOptions &solver, bool tolerance_is_overruled)
{
  using bddc::Aggregation, bddc::Objects, bddc::Scaling;
  bddc::Options &options = solver.bddc;
  const Condition if_bddc{solver.method == Method::bddc, "to the bddc method"};
  const Condition if_relaxed{if_bddc.holds && options.objects == Objects::relaxed,
                             "to relaxed objects"};
  const Condition if_not_overruled{!tolerance_is_overruled,
                                   "where Newton's method has no linear tolerance of its own"};
  return {
      {"Method", choice(solver.method, {{"bddc", Method::bddc}, {"direct", Method::direct}}),
       "Conjugate gradients with BDDC, or a factorisation of the whole matrix as a cross-check."},
      {"Tolerance", number(solver.tolerance, tolerances),
       "The reduction of the residual's 2-norm. Under Newton's method, another value than the "
       "default fixes the tolerance of every linear solve.",
       if_not_overruled},
      {"Max iterations", number(solver.max_iterations, Range::whole_from(1)),
       "Of conjugate gradients, in one solve.", if_bddc},
      {"Objects",
       choice(options.objects, {{"auto", std::nullopt},
                                {"geometric", Objects::geometric},
                                {"physics", Objects::physics},
                                {"relaxed", Objects::relaxed}}),
       "Faces and coarse edges lie between whole subdomains, between their materials, or between "
       "their regions of similar coefficients.",
       if_bddc},
      {"Scaling",
       choice(options.scaling, {{"auto", std::nullopt},
                                {"cardinality", Scaling::cardinality},
                                {"alpha", Scaling::alpha},
                                {"beta", Scaling::beta},
                                {"omega", Scaling::omega},
                                {"deluxe", Scaling::deluxe}}),
       "The weights that average the subdomains' values on the interface.", if_bddc},
      {"Perturbation",
       choice(options.perturbation, {{"auto", std::nullopt}, {"true", true}, {"false", false}}),
       "Gives the local problems the assembled mass term on the interface. auto does so under a "
       "diagonal scaling if beta jumps there.",
       if_bddc},
      {"Alpha threshold", number(options.alpha_threshold, Range::at_least(1)),
       "The largest contrast of alpha within one region.", if_relaxed},
      {"Beta threshold", number(options.beta_threshold, Range::at_least(1)),
       "The largest contrast of beta within one region.", if_relaxed},
      {"Aggregation",
       choice(options.aggregation,
              {{"intervals", Aggregation::intervals}, {"growing", Aggregation::growing}}),
       "Regions gather the cells whose coefficients share an interval, or grow from seed cells.",
       if_relaxed},
      {"Adaptive threshold", threshold(options.adaptive_threshold),
       "Interface modes with an eigenvalue above this become constraints. auto is off under the "
       "four diagonal scalings.",
       if_bddc},
      {"Levels", number(options.levels, Range::whole_from(2, 20)),
       "2 factors the coarse problem; each further level applies BDDC to it.", if_bddc},
      {"Coarse ranks",
       number(options.coarse_ranks, Range::whole_from(0)).at(solver.coarse_ranks_location),
       "Ranks that hold no subdomain and work on the coarse levels while the others do local work.",
       if_bddc},
      {"Factorization", name_or_auto(solver.factorization).at(solver.factorization_location),
       "cholmod, or an Amesos2 solver such as klu2. auto gives small subdomains dense kernels and "
       "large ones CHOLMOD."},
      {"Precision", choice(options.single_precision, {{"auto", true}, {"double", false}}),
       "auto stores well-conditioned parts of the preconditioner in single precision. The solution "
       "is always in double precision.",
       if_bddc}};
}

std::vector<Key> time_keys(TimeOptions &time)
{
  const Condition adaptive{time.adaptive, "to adaptive time steps"};
  return {
      {"End", positive_or_empty(time.end).at(time.end_location),
       "The final time in seconds; required. A run starts at 0."},
      {"Step", positive_or_empty(time.step).at(time.step_location),
       "The fixed step, or the first adaptive one, which is a thousandth of the run if left "
       "empty."},
      {"Order", number(time.order, Range::whole_from(1, 2)).at(time.order_location),
       "The order of the time steps: 2 is the backward differentiation formula BDF2, and 1 is "
       "backward Euler. A resumed run keeps the order of its checkpoint."},
      {"Initial field",
       input::choice(time.initial_field,
                     {{"zero", InitialField::zero}, {"applied", InitialField::applied}}),
       "zero starts from the field of the magnets alone, if there are any. applied starts from the "
       "steady state of all drives at t = 0, with no induced current, as after field cooling."},
      {"Adaptive", flag(time.adaptive),
       "Chooses steps that resolve the drives, by an estimate of their error."},
      {"Tolerance", number(time.tolerance, tolerances), "On the relative error of one step.",
       adaptive},
      {"Min step", number(time.min_step, Range::above(0)),
       "The shortest step. auto lets adaptive steps be as short as accuracy needs, and retries one "
       "that fails down to a 1024th of that. Fixed steps are retried only if this is set."},
      {"Max step", number(time.max_step, Range::above(0)),
       "The longest step. auto is a 25th of the run, and at least the first step.", adaptive},
      {"Period", number(time.period, Range::above(0), ""),
       "The period of the drives. If it is given, the loss per cycle is reported, and adaptive "
       "steps resolve a ripple of this period however small it is."},
      {"Checkpoint interval", number(time.checkpoint_interval, Range::whole_from(1)),
       "Steps between checkpoints; auto goes by wall time. The last step always writes one."},
      {"Checkpoint minutes", number(time.checkpoint_minutes, Range::above(0)),
       "Wall time between checkpoints."}};
}

std::vector<Key> newton_keys(NewtonOptions &newton)
{
  return {
      {"Tolerance", number(newton.tolerance, tolerances),
       "The relative accuracy of each nonlinear solve."},
      {"Max iterations", number(newton.max_iterations, Range::whole_from(1)),
       "Of Newton's method, in one solve."},
      {"Linear tolerance", number(newton.linear_tolerance, tolerances),
       "Of each linear solve. auto tightens it as Newton's method converges."},
      {"Reuse", flag(newton.reuse),
       "Keeps the orderings, and the factors of unchanged subdomains. false rebuilds the solver "
       "at each iteration."}};
}

} // namespace

void declare(Schema &schema, LinearOptions &solver, bool tolerance_is_overruled)
{
  schema.add({"Solver"}, solver_keys(solver, tolerance_is_overruled));
}

void declare(Schema &schema, TimeOptions &time)
{
  schema.add({"Time"}, time_keys(time));
}

void declare(Schema &schema, NewtonOptions &newton)
{
  schema.add({"Newton"}, newton_keys(newton));
}

void complete(TimeOptions &time)
{
  if (time.end == 0)
    refuse(time.end_location, "is missing. A transient problem needs its final time, in seconds.");
  if (time.step == 0 && !time.adaptive)
    refuse(time.step_location, "is missing. Give it in seconds, or make the steps adaptive.");
  if (time.step == 0)
    time.step = std::max(std::min(time.end / 1000, time.max_step.value_or(time.end)),
                         time.min_step.value_or(std::numeric_limits<double>::min()));

  const auto refuse_step = [&](std::string_view relation, double bound) {
    refuse(time.step_location,
           fmt::format("is {}, which is {} step allowed, {}. Change one of them.",
                       to_text(time.step), relation, to_text(bound)));
  };
  if (time.min_step && time.step < *time.min_step)
    refuse_step("below the shortest", *time.min_step);
  if (time.adaptive && time.max_step && time.step > *time.max_step)
    refuse_step("above the longest", *time.max_step);
  if (!time.adaptive && time.end / time.step > limits::time_steps)
    refuse(time.step_location, fmt::format("makes {:.3g} steps, and the limit is {:.3g}. Take a "
                                           "longer one.",
                                           time.end / time.step, limits::time_steps));
}

void complete(NewtonOptions &newton, const LinearOptions &solver)
{
  if (!newton.linear_tolerance && solver.tolerance != LinearOptions().tolerance)
    newton.linear_tolerance = solver.tolerance;
}

} // namespace curlew::solvers
