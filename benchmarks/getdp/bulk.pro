// The problem of bulk.prm, for GetDP, in the H-phi formulation. Run it with -msh_scaling 1e-3. It
// appends the time and the dissipated power of each step to power.txt.
DefineConstant[ steps = 10, step = 1e-4, tolerance = 1e-4 ];

Group {
  Bulk = Region[1]; Air = Region[2]; Normal = Region[4];
  Domain = Region[{Bulk, Air}];
}
Function {
  mu0 = 4e-7 * Pi; Jc = 1e8; Ec = 1e-4; n = 25;
  applied[] = 0.5 / mu0 * Sin[2 * Pi * 50 * $Time];

  // E = rho J, and what its derivative has beyond rho. The argument is J.
  rho[] = Ec / Jc * (Norm[$1] / Jc)^(n - 1);
  stiffening[] = (n - 1) * Ec / Jc^3 * (Norm[$1] / Jc)^(n - 3) * SquDyadicProduct[$1];
}
Constraint {
  { Name Potential; Case { { Region Normal; Value Z[]; TimeFunction applied[]; } } }
  { Name Circulation; Case { { Region Normal; Value 0; } } }
}
Jacobian { { Name Space; Case { { Region All; Jacobian Vol; } } } }
Integration {
  { Name Gauss1; Case { { Type Gauss; Case { { GeoElement Tetrahedron; NumberOfPoints 1; } } } } }
  { Name Gauss4; Case { { Type Gauss; Case { { GeoElement Tetrahedron; NumberOfPoints 4; } } } } }
}
FunctionSpace {
  { Name Fields; Type Form1;
    BasisFunction {
      { Name sn; NameOfCoef phi; Function BF_GradNode; Support Domain; Entity NodesOf[Air]; }
      { Name se; NameOfCoef he; Function BF_Edge; Support Bulk; Entity EdgesOf[All, Not Air]; }
    }
    Constraint {
      { NameOfCoef phi; EntityType NodesOf; NameOfConstraint Potential; }
      { NameOfCoef he; EntityType EdgesOf; NameOfConstraint Circulation; }
    }
  }
}
Formulation {
  { Name Faraday; Type FemEquation;
    Quantity { { Name h; Type Local; NameOfSpace Fields; } }
    Equation {
      Integral { DtDof [ mu0 * Dof{h}, {h} ]; In Domain; Jacobian Space; Integration Gauss4; }
      Integral { [ rho[{d h}] * Dof{d h}, {d h} ]; In Bulk; Jacobian Space; Integration Gauss1; }
      Integral { JacNL [ stiffening[{d h}] * Dof{d h}, {d h} ]; In Bulk; Jacobian Space; Integration Gauss1; }
    }
  }
}
Resolution {
  { Name Steps; System { { Name S; NameOfFormulation Faraday; } }
    Operation {
      DeleteFile["power.txt"];
      InitSolution[S];
      TimeLoopTheta[0, (steps - 0.5) * step, step, 1] {
        IterativeLoop[500, tolerance, 1] { GenerateJac[S]; SolveJac[S]; }
        PostOperation[Power];
      }
    }
  }
}
PostProcessing {
  { Name Results; NameOfFormulation Faraday;
    Quantity {
      { Name P; Value { Integral { [ rho[{d h}] * SquNorm[{d h}] ]; In Bulk; Jacobian Space; Integration Gauss1; } } }
    }
  }
}
PostOperation {
  { Name Power; NameOfPostProcessing Results; LastTimeStepOnly 1;
    Operation { Print[ P[Bulk], OnGlobal, Format Table, File > "power.txt" ]; }
  }
}
