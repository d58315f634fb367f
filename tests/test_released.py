"""What released notebooks take from the package, internals included, is still there."""

import inspect
from pkgutil import resolve_name

import numpy as np
import pytest

import tinybandit as tb
from tinybandit import experiments
from tinybandit.confidence import l1_vertices
from tinybandit.learners import l1_step, ubm_step
from tinybandit.lp import pivots
from tinybandit.optimal import basic_weights

USED = {
    "": "Ball Box ConvexSet DecisionSet Ellipsoid ExactOPLB L1OPLB Learner LinUCB Points Policy "
    "Polytope Problem Result SafeThompson UBMOPLB Union caratheodory caratheodory_steps "
    "l1_regret_bound load oplb_regret_bound optimal_policy safe_policy simplex simplex_steps "
    "simulate AdaptiveOPLB check_log",
    ".plain": "TINY",
    "._variants": "variant",
    "._travel": "LIMITS MEANS MODES NOISE PLANS SPREADS USUAL book logbook plans_on problem",
    ".drawing": "ACTIONS CIRCLE ELLIPSE L1 LEARNERS LIMIT LINUCB POLICY SAFE TRUTH UBM arrow "
    "decision_set ellipse figure legend limit optimum policy rim safe_set trajectory "
    "ADAPTIVE THOMPSON",
    ".experiments": "MODES five_disks five_disks_problem unit_disk unit_disk_problem",
    ".plots": "histogram policies regret trajectories",
    ".labs": "playground show source",
    ".labs._logbook": "logbook",
    ".labs.bracket": "draw polygon search",
    ".labs.caratheodory": "random_policy",
    ".labs.diamond": "CONTROLS draw",
    ".labs.ellipsoid": "CONTROLS draw",
    ".labs.faster": "run",
    ".labs.five_disks": "run",
    ".labs.simplex": "best_probabilities walk",
    ".labs.upper_bound": "CONTROLS FLOOR draw",
    ".solvers.hull": "Hull",
}
PRINTED = {  # labs.source needs the source of these
    "": "exact.brackets SafeThompson._choose Policy.__init__ Policy.sample",
    ".confidence": "Ridge.add Ridge.fit Ridge.fit_costs_across l1_vertices radius",
    ".learners": "l1_step ubm_step",
    ".mixtures": "eliminate",
    ".plain": "Hull L1OPLB UBMOPLB inverse_root optimal_policy radius reweigh ridge shorten",
    ".solvers.duality": "dual_bounds",
    ".solvers.perspective": "perspective",
    ".solvers.planar": "Conics.support_point solve",
}
WIDGETS = (
    "bracket caratheodory diamond ellipsoid five_disks mixing perspective simplex travel_desk "
    "unit_disk upper_bound boost faster"
)


def named(table):
    return [f"tinybandit{module}:{name}" for module in table for name in table[module].split()]


@pytest.mark.parametrize(
    "name", named(USED) + [f"tinybandit.labs.{w}:draw" for w in WIDGETS.split()]
)
def test_the_name_exists(name):
    assert resolve_name(name) is not None


@pytest.mark.parametrize("name", named(PRINTED))
def test_the_source_can_be_shown(name):
    assert "def " in inspect.getsource(resolve_name(name))


def test_the_internals_are_called_as_they_were():
    c, A, b = np.array([0.0, 1]), np.ones((1, 2)), np.ones(1)
    assert [value for _, _, value in pivots(c, A, b, basis=[0])] == [0, 1]
    assert basic_weights(c, c[None], np.array([0.25])) == pytest.approx([0.75, 0.25])
    assert l1_vertices(np.array([[3, 2]]), np.eye(2)[None])[0, 0] == pytest.approx([3 + 2**0.5, 2])


def test_chapter_8s_subclass_steers_a_batch():
    class Variant(tb.UBMOPLB):
        def _choose(self, belief):
            if self.rounds == 0:
                return belief.maximise(self.first[:, None], "l1")
            policies, _ = ubm_step(belief, self.rho)
            redo = policies.gap / self.rho > 1e-6 * self.tau
            if redo.any():
                policies[redo] = l1_step(belief[redo])
            return policies

    problem = experiments.five_disks_problem()
    agent = Variant.from_problem(problem)
    agent.first = np.tile([1.0, 0], (3, 1))
    usual = tb.simulate(problem, tb.UBMOPLB.from_problem(problem), 30, 3)
    assert tb.simulate(problem, agent, 30, 3).regret == pytest.approx(usual.regret)
