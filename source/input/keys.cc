#include "keys.h"
#include "text.h"

namespace curlew::input {
namespace {

const Range block_counts = Range::whole_from(1, 1'000'000);
const Range tolerances = Range::between(0, 1);

Condition if_linear(const Settings &settings)
{
  return {settings.problem == Problem::linear, "to linear problems"};
}

Condition if_transient(const Settings &settings)
{
  return {settings.problem == Problem::transient, "to transient problems"};
}

std::vector<Key> top_keys(Settings &settings)
{
  return {
      {"Problem",
       choice(settings.problem, {{"linear", Problem::linear}, {"transient", Problem::transient}}),
       "linear solves curl(alpha curl u) + beta u = f. transient solves mu dH/dt + "
       "curl(rho curl H) = f in SI units."},
      {"Order", number(settings.order, Range::whole_from(1, 4)).at(settings.order_location),
       "The order of the edge elements; 1 is the lowest."},
      {"Source", formulas(settings.source),
       "The right-hand side f. A transient problem that leaves this key out has f = 0."},
      {"Exact solution", formulas(settings.exact_solution),
       "If given, the L2 errors of the solution and of its curl are reported; in a transient "
       "problem, at the last step."}};
}

std::vector<Key> mesh_keys(MeshSettings &mesh)
{
  const Condition if_box{mesh.is_box(), "to a box, without a mesh file"};
  return {
      {"File", path(mesh.file).at(mesh.file_location),
       "A Gmsh mesh of tetrahedra or hexahedra. Without one, the mesh is a box of hexahedra."},
      {"Scale", number(mesh.scale, Range::above(0)),
       "Multiplies the mesh's coordinates, such as 1e-3 for millimetres. Formulas and probes see "
       "the scaled ones."},
      {"Size", triple(mesh.size, Range::above(0)), "The box's extent from the origin.", if_box},
      {"Cells", triple(mesh.cells, block_counts).at(mesh.cells_location),
       "The box's cells along x, y and z.", if_box},
      {"Grading", triple(mesh.grading, Range::from_to(1e-6, 1e6)),
       "The width of the last cell over that of the first, along x, y and z.", if_box},
      {"Distortion", number(mesh.distortion, Range::from_to(0, 0.5)).at(mesh.distortion_location),
       "Moves each inner vertex at random, by up to this share of a cell.", if_box},
      {"Refinements",
       number(mesh.refinements, Range::whole_from(0, 12)).at(mesh.refinements_location),
       "How often every cell is split into eight, in parallel."},
      {"Element", choice(mesh.element, {{"auto", Element::automatic}, {"basix", Element::basix}}),
       "Where the shape functions come from. auto takes deal.II's FE_Nedelec on a box. Both span "
       "the same space."}};
}

std::vector<Key> partition_keys(PartitionSettings &settings)
{
  return {{"Subdomains", partition(settings, block_counts),
           "One number asks METIS for so many subdomains, and three cut a box into blocks. auto "
           "sizes them for speed. They do not depend on the ranks."}};
}

std::vector<Key> layout_keys(MaterialSettings &materials)
{
  const Layout layout = materials.layout;
  return {{"Layout",
           choice(materials.layout, {{"mesh", Layout::mesh},
                                     {"checkerboard", Layout::checkerboard},
                                     {"channels", Layout::channels},
                                     {"random", Layout::random}})
               .at(materials.layout_location),
           "mesh takes the physical volumes as materials. The others paint the cells white and "
           "black; random draws a colour for each subdomain."},
          {"Pattern",
           triple(materials.pattern, block_counts).at(materials.pattern_location),
           "The layout's blocks along x, y and z; if empty, those of the partition. On a "
           "checkerboard, a block is white if its indices have an even sum.",
           {layout == Layout::checkerboard || layout == Layout::channels,
            "to the checkerboard and channels layouts"}},
          {"Channel width",
           number(materials.channel_width, Range::between(0, 1)),
           "A cell is white if two or three coordinates of its centre, as shares of its block, are "
           "below this.",
           {layout == Layout::channels, "to the channels layout"}},
          {"Seed",
           number(materials.seed, Range::whole_from(0)),
           "Selects the random colours.",
           {layout == Layout::random, "to the random layout"}}};
}

std::vector<Key> material_keys(Material &material, const Settings &settings)
{
  const Condition linear = if_linear(settings);
  const Condition transient = if_transient(settings);
  const Condition superconductor{transient.holds && material.critical_current_density,
                                 "to superconductors in transient problems"};
  return {
      {"Region", formula(material.region, Sign::any),
       "A condition, such as x < 0.5 && y < 0.5. The material claims the cells whose centres meet "
       "it."},
      {"Alpha", formula(material.alpha, Sign::non_negative), "The coefficient of the curl term.",
       linear},
      {"Beta", formula(material.beta, Sign::positive), "The coefficient of the mass term.", linear},
      {"Resistivity", formula(material.resistivity, Sign::non_negative),
       "rho in ohm m. In a superconductor it is the normal state, in parallel with the power law.",
       transient},
      {"Relative permeability", formula(material.relative_permeability, Sign::positive),
       "mu / mu0.", transient},
      {"Critical current density",
       formula(material.critical_current_density, Sign::positive, {Variable::B}),
       "Jc in A/m^2, which makes the material a superconductor with E = Ec (J/Jc)^n. B is the "
       "magnitude of the flux density, in tesla.",
       transient},
      {"Critical electric field", number(material.critical_electric_field, Range::above(0)),
       "Ec in V/m.", superconductor},
      {"Exponent", number(material.exponent, Range::from_to(1, 1e4)), "The power law's n.",
       superconductor}};
}

std::vector<Key> boundary_keys(Settings &settings)
{
  BoundarySettings &boundary = settings.boundary;
  return {{"Value", formulas(boundary.value),
           "The field whose tangential part is imposed on the outer boundary; H in A/m if the "
           "problem is transient."},
          {"Applied flux density", formulas(boundary.applied_flux_density),
           "B in tesla. Imposes H = B / mu0 on the outer boundary, in place of a value.",
           if_transient(settings)},
          {"Natural", names(boundary.natural).at(boundary.natural_location),
           "The physical surfaces, by name or number, on which nothing is imposed. A box has xmin, "
           "xmax, ymin, ymax, zmin and zmax."}};
}

std::vector<Key> solver_keys(Settings &settings)
{
  using bddc::Aggregation, bddc::Objects, bddc::Scaling;
  SolverSettings &solver = settings.solver;
  bddc::Options &options = solver.bddc;
  const Condition if_bddc{solver.method == Method::bddc, "to the bddc method"};
  const Condition if_relaxed{if_bddc.holds && options.objects == Objects::relaxed,
                             "to relaxed objects"};
  const Condition if_not_overruled{settings.problem == Problem::linear ||
                                       settings.newton.linear_tolerance == solver.tolerance,
                                   "where Newton's method has no linear tolerance of its own"};
  return {
      {"Method", choice(solver.method, {{"bddc", Method::bddc}, {"direct", Method::direct}}),
       "Conjugate gradients with BDDC, or a factorisation of the whole matrix as a cross-check."},
      {"Tolerance", number(solver.tolerance, tolerances).at(solver.tolerance_location),
       "The reduction of the residual's 2-norm. Setting it in a transient problem fixes the "
       "tolerance of every linear solve.",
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

std::vector<Key> time_keys(Settings &settings)
{
  TimeSettings &time = settings.time;
  const Condition transient = if_transient(settings);
  const Condition adaptive{transient.holds && time.adaptive, "to adaptive time steps"};
  return {
      {"End", positive_or_empty(time.end).at(time.end_location),
       "The final time in seconds; required. A run starts at 0.", transient},
      {"Step", positive_or_empty(time.step).at(time.step_location),
       "The fixed step, or the first adaptive one, which is a thousandth of the run if left empty.",
       transient},
      {"Adaptive", flag(time.adaptive), "Chooses the steps by an estimate of their error.",
       transient},
      {"Tolerance", number(time.tolerance, tolerances), "On the relative error of one step.",
       adaptive},
      {"Min step", number(time.min_step, Range::above(0)),
       "A step that fails is tried again at smaller sizes, down to this one. auto is the first "
       "step / 1024 if steps are adaptive, and allows no retry otherwise.",
       transient},
      {"Max step", number(time.max_step, Range::above(0)),
       "The longest step. auto is a 25th of the run or of its period, and at least the first step.",
       adaptive},
      {"Period", number(time.period, Range::above(0), ""),
       "The period of the drive. If given, the loss per cycle is reported.", transient},
      {"Checkpoint interval", number(time.checkpoint_interval, Range::whole_from(1)),
       "Steps between checkpoints; auto goes by wall time. The last step always writes one.",
       transient},
      {"Checkpoint minutes", number(time.checkpoint_minutes, Range::above(0)),
       "Wall time between checkpoints.", transient}};
}

std::vector<Key> newton_keys(Settings &settings)
{
  NewtonSettings &newton = settings.newton;
  const Condition transient = if_transient(settings);
  return {
      {"Tolerance", number(newton.tolerance, tolerances),
       "The relative accuracy of a time step's nonlinear solve.", transient},
      {"Max iterations", number(newton.max_iterations, Range::whole_from(1)),
       "Of Newton's method, in one time step.", transient},
      {"Linear tolerance",
       number(newton.linear_tolerance, tolerances).at(newton.linear_tolerance_location),
       "Of each linear solve. auto tightens it as Newton's method converges.", transient},
      {"Reuse", flag(newton.reuse),
       "Keeps the orderings, and the factors of unchanged subdomains. false rebuilds the solver "
       "at each iteration.",
       transient}};
}

std::vector<Key> output_keys(Settings &settings)
{
  OutputSettings &output = settings.output;
  const bool writes_fields = output.fields != Fields::none;
  return {
      {"Fields",
       choice(output.fields, {{"vtu", Fields::vtu}, {"hdf5", Fields::hdf5}, {"none", Fields::none}})
           .at(output.fields_location),
       "The format of the fields for ParaView."},
      {"Subdivisions",
       number(output.subdivisions, Range::whole_from(1, 16)),
       "Pieces along each edge of a written cell; auto follows the order.",
       {writes_fields, "if fields are written"}},
      {"Field interval",
       number(output.field_interval, Range::whole_from(1)),
       "Time steps between written fields. auto writes 20 frames, evenly spaced in time.",
       {writes_fields && settings.problem == Problem::transient,
        "to transient problems that write fields"}},
      {"Probes", probes(output.probes).at(output.probes_location),
       "Points and lines at which the fields are written as CSV, such as \"centre: 0, 0, 0; "
       "axis: 0, 0, 0 to 0, 0, 1 samples 50\". Names are optional; a line has 101 samples unless "
       "told."}};
}

/// ParameterHandler would take a subsection that is named like a key beside it, or "alias", for
/// that key or for an alias. Quotes set it apart.
std::string heading(const std::string &material, const std::vector<Key> &neighbours)
{
  const bool reserved =
      material == "alias" || std::ranges::count(neighbours, material, &Key::name) > 0;
  return reserved ? '"' + material + '"' : quote_if_needed(material);
}

} // namespace

std::string Key::documentation() const
{
  return meaning + " Takes " + field.pattern.describe() + "." +
         (condition.when.empty() ? "" : " Applies only " + condition.when + ".");
}

Settings default_settings()
{
  Settings settings;
  settings.source = VectorExpression("1; 1; 1");
  return settings;
}

std::vector<Section> sections_of(Settings &settings)
{
  const std::vector<Key> layout = layout_keys(settings.materials);
  std::vector<Section> sections{{{}, top_keys(settings)},
                                {{"Mesh"}, mesh_keys(settings.mesh)},
                                {{"Partition"}, partition_keys(settings.partition)},
                                {{materials_section}, layout}};
  for (Material &material : settings.materials.materials)
    sections.push_back({{materials_section, material.name},
                        material_keys(material, settings),
                        {materials_section, heading(material.name, layout)}});
  sections.push_back({{"Boundary"}, boundary_keys(settings)});
  sections.push_back({{"Solver"}, solver_keys(settings)});
  sections.push_back({{"Time"}, time_keys(settings)});
  sections.push_back({{"Newton"}, newton_keys(settings)});
  sections.push_back({{"Output"}, output_keys(settings)});
  return sections;
}

} // namespace curlew::input
