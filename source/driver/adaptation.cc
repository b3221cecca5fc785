#include <curlew/driver/adaptation.h>
#include <curlew/input/schema.h>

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
        "No larger mesh is solved. If empty, the memory sets the limit.", if_on}});
}

} // namespace curlew::driver
