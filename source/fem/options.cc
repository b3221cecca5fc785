#include <curlew/fem/element.h>
#include <curlew/fem/options.h>
#include <curlew/input/schema.h>

namespace curlew::fem {

void declare(input::Schema &schema, Options &options)
{
  const input::Range orders = input::Range::whole_from(1, Element::max_order);
  std::optional<int> sample;
  input::Binding order = number(sample, orders);
  order.read = [&options, orders](const std::string &value, const input::Location &location) {
    std::optional<int> given;
    number(given, orders).read(value, location);
    options.order = given.value_or(1);
    options.is_order_automatic = !given;
  };
  order.write = [&options] {
    return options.is_order_automatic ? "auto" : std::to_string(options.order);
  };
  schema.add(
      {},
      {{"Order", std::move(order).at(options.order_location),
        "The order of the edge elements; 1 is the lowest. auto raises it as far as "
        "Accuracy asks, and a transient run chooses it beforehand. A linear problem takes 1."}});
  schema.add({"Mesh"},
             {{"Element", input::choice(options.prefers_basix, {{"auto", false}, {"basix", true}}),
               "Where the shape functions come from. auto takes deal.II's FE_Nedelec on a box. "
               "Both span the same space."}});
}

} // namespace curlew::fem
