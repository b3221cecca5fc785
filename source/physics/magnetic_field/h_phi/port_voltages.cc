#include "port_voltages.h"

#include <algorithm>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

std::vector<fem::SparseField> loads_of_one_volt(const CurrentModes &modes,
                                                std::span<const int> ports)
{
  std::vector<fem::SparseField> loads(ports.size());
  std::ranges::transform(ports, loads.begin(),
                         [&](int port) { return modes.ports()[port].load(); });
  return loads;
}

} // namespace

PortVoltages::PortVoltages(const Discretisation &discretisation, Circuit its_circuit)
    : model(discretisation), circuit(std::move(its_circuit)),
      coupled(circuit ? model.modes.coupled_ports() : std::vector<int>()),
      responses(model.space, loads_of_one_volt(model.modes, coupled)), unscreened(responses),
      currents(model.modes.ports().size())
{
}

void PortVoltages::begin_step(double size)
{
  step_size = size;
  responses.begin_step(false);
}

void PortVoltages::read_ammeters(const fem::Field &H)
{
  for (std::size_t port = 0; port < currents.size(); ++port)
    currents[port] = model.modes.ports()[port].read(model.comm(), H);
}

circuits::Ports PortVoltages::ports_after(const circuits::Responses::Vector &works,
                                          const circuits::Responses::Matrix &couplings) const
{
  circuits::Ports ports(currents.size());
  ports.currents.assign(currents.begin(), currents.end());
  for (std::size_t k = 0; k < coupled.size(); ++k) {
    const int port = coupled[k];
    ports.currents[port] += step_size * works[k];
    ports.voltages[port] = responses.drives()[k];
    ports.voltage_slopes[port][port] = 1;
    for (std::size_t i = 0; i < coupled.size(); ++i)
      ports.current_slopes[port][coupled[i]] = step_size * couplings[k][i];
  }
  return ports;
}

circuits::Responses::Closure PortVoltages::closure() const
{
  return [this](const auto &works, const auto &couplings) {
    return circuits::real_parts_at(circuit(ports_after(works, couplings)), coupled);
  };
}

void PortVoltages::meet_circuit(fem::Field &H, const solvers::JacobianSolve &solve)
{
  if (empty())
    return;
  read_ammeters(H);
  bddc::SubdomainVectors load = model.space.zero_vectors(), change = load;
  const auto leave_field = [](bddc::SubdomainVectors &, bddc::SubdomainVectors &) {};
  unscreened.find_direction(load, {leave_field, solve, 0}, closure(), change);
  linalg::add(H.free, step_size, change);
  responses.change_drives(unscreened.last_changes());
  responses.begin_step(true);
}

void PortVoltages::add_load(const fem::Field &H, bddc::SubdomainVectors &load)
{
  if (empty())
    return;
  read_ammeters(H);
  responses.add_load(load);
}

void PortVoltages::find_direction(bddc::SubdomainVectors &load, const solvers::JacobianSolve &solve,
                                  double tolerance, bddc::SubdomainVectors &direction)
{
  const auto solve_field = [&](bddc::SubdomainVectors &whole, bddc::SubdomainVectors &x) {
    solve(whole, x, tolerance);
  };
  responses.find_direction(load, {solve_field, solve, tolerance}, closure(), direction);
  linalg::scale(direction, step_size);
}

circuits::Ports PortVoltages::at(const fem::Field &H)
{
  read_ammeters(H);
  return ports_after(std::vector<double>(coupled.size()), responses.couplings());
}

} // namespace curlew::physics::magnetic_field::h_phi
