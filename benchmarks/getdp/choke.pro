// The problem of choke.prm, for GetDP. It writes the energy to energy.txt.
Group {
  Core = Region[1]; Go = Region[2]; Back = Region[3]; Air = Region[4]; Wall = Region[5];
  Coils = Region[{Go, Back}];
  Domain = Region[{Core, Coils, Air}];
}
Function {
  nu[Core] = 1 / (1000 * 4e-7 * Pi);
  nu[Region[{Coils, Air}]] = 1 / (4e-7 * Pi);
  J[Go] = Vector[0, 0, 100 / (0.008 * 0.028)];
  J[Back] = Vector[0, 0, -100 / (0.008 * 0.028)];
}
Constraint { { Name Zero; Case { { Region Wall; Value 0; } } } }
Jacobian { { Name Plane; Case { { Region All; Jacobian Vol; } } } }
Integration { { Name Gauss3; Case { { Type Gauss; Case { { GeoElement Triangle; NumberOfPoints 3; } } } } } }
FunctionSpace {
  { Name Potentials; Type Form1P;
    BasisFunction {
      { Name sn; NameOfCoef an; Function BF_PerpendicularEdge; Support Domain; Entity NodesOf[All]; }
      { Name se; NameOfCoef ae; Function BF_PerpendicularEdge_2E; Support Domain; Entity EdgesOf[All]; }
    }
    Constraint {
      { NameOfCoef an; EntityType NodesOf; NameOfConstraint Zero; }
      { NameOfCoef ae; EntityType EdgesOf; NameOfConstraint Zero; }
    }
  }
}
Formulation {
  { Name Field; Type FemEquation;
    Quantity { { Name a; Type Local; NameOfSpace Potentials; } }
    Equation {
      Integral { [ nu[] * Dof{d a}, {d a} ]; In Domain; Jacobian Plane; Integration Gauss3; }
      Integral { [ -J[], {a} ]; In Coils; Jacobian Plane; Integration Gauss3; }
    }
  }
}
Resolution {
  { Name Static; System { { Name S; NameOfFormulation Field; } } Operation { Generate[S]; Solve[S]; } }
}
PostProcessing {
  { Name Results; NameOfFormulation Field;
    Quantity {
      { Name W; Value { Integral { [ nu[] * SquNorm[{d a}] / 2 ]; In Domain; Jacobian Plane; Integration Gauss3; } } }
    }
  }
}
PostOperation {
  { Name Energy; NameOfPostProcessing Results;
    Operation { Print[ W[Domain], OnGlobal, Format Table, File "energy.txt" ]; }
  }
}
