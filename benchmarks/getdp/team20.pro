// The problem of prm/team20.prm at order 1, for GetDP: the vector potential with a tree gauge, and
// Newton's method. The mesh is scaled to metres by -msh_scaling, and against_getdp.py writes the
// lists Bs and Hs to steel.pro. It writes the coil's flux linkage to linkage.txt.
Include "steel.pro";
Group {
  Steel = Region[{1, 2}]; Coil = Region[3]; Air = Region[4];
  Planes = Region[{5, 6}]; Walls = Region[{5, 6, 7}];
  Domain = Region[{Steel, Coil, Air}];
}
Function {
  current = 3;
  curve() = ListAlt[Bs(), Hs()];
  magnitude[] = Max[Norm[$1], 1e-9];
  nu[Region[{Coil, Air}]] = 1 / (4e-7 * Pi);
  nu[Steel] = InterpolationLinear[magnitude[$1]]{curve()} / magnitude[$1];
  // What dH/dB has beside nu
  tangent[Steel] = (dInterpolationLinear[magnitude[$1]]{curve()} - nu[$1]) / magnitude[$1]^2
                   * SquDyadicProduct[$1];
  outwards[] = Vector[Max[X[] - 0.0145, 0], Max[Y[] - 0.0145, 0], 0];
  J[] = 1000 * current / (0.018 * 0.0966) * Unit[Cross[Vector[0, 0, 1], outwards[]]];
}
Constraint {
  { Name Zero; Case { { Region Walls; Value 0; } } }
  { Name Gauge; Case { { Region Domain; SubRegion Walls; Value 0; } } }
  { Name Terminals; Case { { Region Planes; Value 0; } } }
}
Jacobian { { Name Space; Case { { Region All; Jacobian Vol; } } } }
Integration {
  { Name One; Case { { Type Gauss; Case { { GeoElement Tetrahedron; NumberOfPoints 1; } } } } }
  { Name Four; Case { { Type Gauss; Case { { GeoElement Tetrahedron; NumberOfPoints 4; } } } } }
}
FunctionSpace {
  { Name Edges; Type Form1;
    BasisFunction {
      { Name se; NameOfCoef ae; Function BF_Edge; Support Domain; Entity EdgesOf[All]; }
    }
    Constraint {
      { NameOfCoef ae; EntityType EdgesOf; NameOfConstraint Zero; }
      { NameOfCoef ae; EntityType EdgesOfTreeIn; EntitySubType StartingOn; NameOfConstraint Gauge; }
    }
  }
  { Name Nodes; Type Form0;
    BasisFunction { { Name sn; NameOfCoef pn; Function BF_Node; Support Coil; Entity NodesOf[All]; } }
    Constraint { { NameOfCoef pn; EntityType NodesOf; NameOfConstraint Terminals; } }
  }
}
Formulation {
  // J - grad p has no divergence, which a tree gauge needs.
  { Name Projection; Type FemEquation;
    Quantity { { Name p; Type Local; NameOfSpace Nodes; } }
    Equation {
      Integral { [ Dof{d p}, {d p} ]; In Coil; Jacobian Space; Integration One; }
      Integral { [ -J[], {d p} ]; In Coil; Jacobian Space; Integration Four; }
    }
  }
  { Name Field; Type FemEquation;
    Quantity { { Name a; Type Local; NameOfSpace Edges; } { Name p; Type Local; NameOfSpace Nodes; } }
    Equation {
      Integral { [ nu[{d a}] * Dof{d a}, {d a} ]; In Steel; Jacobian Space; Integration One; }
      Integral { JacNL[ tangent[{d a}] * Dof{d a}, {d a} ]; In Steel; Jacobian Space; Integration One; }
      Integral { [ nu[] * Dof{d a}, {d a} ]; In Region[{Coil, Air}]; Jacobian Space; Integration One; }
      Integral { [ {d p} - J[], {a} ]; In Coil; Jacobian Space; Integration Four; }
    }
  }
}
Resolution {
  { Name Static;
    System { { Name P; NameOfFormulation Projection; } { Name S; NameOfFormulation Field; } }
    Operation {
      Generate[P]; Solve[P];
      InitSolution[S];
      IterativeLoop[30, 1e-3, 1] { GenerateJac[S]; SolveJac[S]; }
    }
  }
}
PostProcessing {
  { Name Results; NameOfFormulation Field;
    Quantity {
      { Name Linkage;
        Value { Integral { [ (J[] - {d p}) * {a} / current ]; In Coil; Jacobian Space; Integration Four; } }
      }
    }
  }
}
PostOperation {
  { Name Result; NameOfPostProcessing Results;
    Operation { Print[ Linkage[Coil], OnGlobal, Format Table, File "linkage.txt" ]; }
  }
}
