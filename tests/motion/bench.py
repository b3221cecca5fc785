"""What the tests of magnets and of rotation share."""

from pathlib import Path

from program import EMPTY, ProgramTest

RADIUS = 0.01


class BallTest(ProgramTest):
    def ball(self, **constants):
        """The keys of a case on ball.geo."""
        file = self.gmsh(Path(__file__).with_name("ball.geo"), **constants)
        return {"Mesh/File": file, "Mesh/Scale": 1e-3, "Order": 2, "Output/Fields": "none",
                "Materials/air/Relative permeability": 1, "Materials/ball/Relative permeability": 1}

    def solve(self, case, ranks=1):
        self.curlew(EMPTY, case, "--overwrite", ranks=ranks)
        return self.summary()

    def assert_refused(self, case, words, ranks=1):
        self.assertIn(words, self.curlew(EMPTY, case, "--check", status=2, ranks=ranks))
