//! Two sets of rules, proved equivalent or told apart by a witness. Both are parsed, and the solver is
//! started, beforehand.

use std::cell::RefCell;

use cedar_policy::{PolicySet, RequestEnv, Schema};
use cedar_policy_symcc::solver::LocalSolver;
use cedar_policy_symcc::{CedarSymCompiler, CompiledPolicySet, CompiledSchema};
use rel_translator::Verdict;
use tokio::runtime::Runtime;

use crate::rules::{self, Bound};
use crate::timing::medians;
use crate::{ROUNDS, against, mean};

const SCHEMA: &str = "entity User, Work;
    action print appliesTo { principal: User, resource: Work, context: { count: Long } };";

struct Symcc {
    schema: CompiledSchema,
    environment: RequestEnv,
    solver: RefCell<CedarSymCompiler<LocalSolver>>,
    runtime: Runtime,
}

impl Symcc {
    fn start() -> Self {
        let (schema, runtime) = (Schema::from_cedarschema_str(SCHEMA).unwrap().0, Runtime::new().unwrap());
        let solver = runtime.block_on(async { LocalSolver::cvc5() }).expect("`cvc5` must be installed");
        let environment = schema.request_envs().next().unwrap();
        let solver = RefCell::new(CedarSymCompiler::new(solver).unwrap());
        Self { schema: CompiledSchema::new(&schema).unwrap(), environment, solver, runtime }
    }

    /// Checks the types, and turns the policies into terms.
    fn compile(&self, sides: &[PolicySet; 2]) -> [CompiledPolicySet; 2] {
        sides
            .each_ref()
            .map(|side| CompiledPolicySet::compile(side, &self.environment, &self.schema).unwrap())
    }

    fn finds_witness(&self, [first, second]: &[CompiledPolicySet; 2]) -> bool {
        let mut solver = self.solver.borrow_mut();
        self.runtime
            .block_on(solver.check_equivalent_with_counterexample_opt(first, second))
            .unwrap()
            .is_some()
    }
}

fn race(title: &str, second: &[Bound], verdict: Verdict) {
    // symcc gives a solver one minute in all, so each race has its own.
    let symcc = Symcc::start();
    let sides = [&vec![Bound::Below(10); second.len()], second];
    let (licences, policies) =
        (sides.map(|it| rules::odrl("count", it)), sides.map(|it| rules::cedar(0, it)));
    let (compiled, differs) = (symcc.compile(&policies), verdict != Verdict::Equivalent);
    let compare = || {
        let comparison = licences[0].compare(&licences[1]);
        assert_eq!((comparison.verdict, comparison.only_second.is_some()), (verdict, differs));
    };
    let [ours, theirs, solving] = medians(
        ROUNDS,
        [
            &mut || mean(compare),
            &mut || mean(|| assert_eq!(symcc.finds_witness(&symcc.compile(&policies)), differs)),
            &mut || mean(|| assert_eq!(symcc.finds_witness(&compiled), differs)),
        ],
    );
    let (rules, theirs, solving) = (second.len(), against(theirs, ours), against(solving, ours));
    println!("compare {rules} a side, {title}: rel {ours:.1?}; symcc {theirs}, solving alone {solving}");
}

pub(crate) fn run() {
    for rules in [1, 10, 100] {
        let mut second = vec![Bound::AtMost(9); rules];
        race("equivalent", &second, Verdict::Equivalent);
        second[rules / 2] = Bound::AtMost(10);
        race("one rule differs", &second, Verdict::Wider);
        if rules > 1 {
            race("all differ", &vec![Bound::AtMost(10); rules], Verdict::Wider);
        }
    }
}
