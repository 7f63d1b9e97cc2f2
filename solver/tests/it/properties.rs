//! Seeded random edits, held against solving from nothing and against an independent oracle.

use cellform_solver::{
    Constraint, ConstraintId, Edit, Expr, Method, Placement, Sense, Strength, System, Variable,
};
use fastrand::Rng;

use crate::support::*;

const VARIABLES: usize = 7;

fn whole(rng: &mut Rng, range: std::ops::Range<i32>) -> f64 {
    f64::from(rng.i32(range))
}

fn draw_variable(rng: &mut Rng) -> Variable {
    Variable::new(rng.usize(..VARIABLES))
}

fn draw_variables(rng: &mut Rng) -> Vec<(f64, u8)> {
    (0..VARIABLES).map(|_| (whole(rng, 1..20), rng.u8(0..=10))).collect()
}

/// Where `blocks` is not empty, changes geometry too.
fn draw_change(rng: &mut Rng, edit: &mut Edit, live: &[ConstraintId], blocks: &[Block]) {
    let [a, b, c] = [(); 3].map(|()| draw_variable(rng));
    let (number, level) = (whole(rng, 1..20), Strength::new(rng.u8(0..20)));
    let constraint = match rng.usize(..if blocks.is_empty() { 10 } else { 16 }) {
        0 | 1 => return edit.set(a, number),
        2 => return edit.stay(a, level),
        3 => {
            edit.define(a, b * 2.0 - c);
            return;
        }
        4 | 5 => return rng.choice(live).into_iter().for_each(|id| edit.remove(*id)),
        6 => Constraint::equal(a + b, c + number),
        7 => Constraint::equal(a * b, number),
        8 => Constraint::range(a, 0.0, b + number),
        9 if a != b && b != c && a != c => Constraint::methods([
            Method::new(&[a], &[b, c], |input, out| out.fill(input[0] / 2.0)),
            Method::new(&[b], &[a, c], |input, out| out.copy_from_slice(&[input[0] * 2.0, input[0]])),
        ]),
        9 => Constraint::equal(a, number),
        kind => {
            let [p, q] = [(); 2].map(|()| blocks[rng.usize(..blocks.len())]);
            match kind {
                10 => {
                    edit.define(a, Expr::distance(p.left, q.right));
                    return;
                }
                11 => Constraint::equal(Expr::distance(p.front, q.back), a),
                12 => Constraint::equal(Expr::distance(p.top, q.top), number),
                13 => Constraint::offset(p.right, q.right, Sense::Same, a),
                14 => Constraint::coplanar(p.bottom, q.top, Sense::Opposite),
                _ => Constraint::distance(p.back, q.front, number),
            }
        }
    };
    edit.add(constraint.strength(level));
}

fn draw_model(rng: &mut Rng, with_geometry: bool) -> (System, Vec<Block>) {
    let mut system = letters(&draw_variables(rng));
    let mut blocks = Vec::new();
    if with_geometry {
        change(&mut system, |edit| {
            blocks.push(Block::base(edit, draw_pose(rng).into()));
            for _ in 0..4 {
                let mut amount =
                    || if rng.u8(..4) == 0 { draw_variable(rng).into() } else { Expr::from(5.0) };
                let (size, x, y) = ([amount(), amount(), amount()], amount(), amount());
                let block = Block::new(edit, "block", size, draw_pose(rng).into());
                block.stand_on(edit, &blocks[rng.usize(..blocks.len())], x, y);
                blocks.push(block);
            }
        });
    }
    (system, blocks)
}

/// One to three changes in a transaction, which is kept or refused. Returns whether it was kept.
fn draw_edit(rng: &mut Rng, system: &mut System, blocks: &[Block]) -> bool {
    let live: Vec<_> = system.constraints().collect();
    let mut edit = system.edit();
    (0..rng.usize(1..=3)).for_each(|_| draw_change(rng, &mut edit, &live, blocks));
    if rng.u8(..4) == 0 { edit.commit_anyway().is_ok() } else { edit.commit().is_ok() }
}

#[test]
fn incremental_results_equal_solving_from_scratch() {
    let mut outcomes = [0, 0];
    for seed in seeds(120) {
        let mut rng = Rng::with_seed(seed);
        let (mut system, blocks) = draw_model(&mut rng, seed % 10 == 0);
        for step in 0..15 {
            let (before, context) = (system.solution().clone(), format!("seed {seed}, step {step}"));
            let kept = draw_edit(&mut rng, &mut system, &blocks);
            outcomes[usize::from(kept)] += 1;
            assert_same(system.solution(), &system.solve_afresh(), &system, 0.0, &context);
            if !kept {
                assert_same(system.solution(), &before, &system, 0.0, &context);
            }
        }
    }
    assert!(outcomes.iter().all(|count| *count > 100), "both refused and kept edits were drawn");
}

/// Blocks that are free to slide, held by equations on distances: separate islands that edits join.
#[test]
fn recovery_near_a_change_equals_recovery_of_everything() {
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let mut system = letters(&[(5.0, 0); VARIABLES]);
        let blocks: Vec<Block> = change(&mut system, |edit| {
            let base = Block::base(edit, Placement::default());
            let sliders = (0..5).map(|_| {
                let block = Block::small(edit, "block", Placement::at(draw_point(&mut rng)));
                edit.add(Constraint::coplanar(block.bottom, base.top, Sense::Opposite));
                edit.add(Constraint::offset(block.front, base.front, Sense::Same, draw_variable(&mut rng)));
                block
            });
            [base].into_iter().chain(sliders).collect()
        });
        for step in 0..6 {
            let context = format!("seed {seed}, step {step}");
            let [p, q] = [(); 2].map(|()| blocks[rng.usize(..blocks.len())]);
            let rule = Constraint::equal(Expr::distance(p.left, q.right), draw_variable(&mut rng));
            force(&mut system, |edit| edit.add(rule.strength(Strength::new(rng.u8(..3)))));
            assert_same(system.solution(), &system.solve_afresh(), &system, 0.0, &context);

            let (input, value) = (draw_variable(&mut rng), whole(&mut rng, 1..20));
            let plan = system.compile(&[input]).unwrap();
            let mut replayed = plan.start();
            [value + 1.0, value].iter().for_each(|value| plan.replay(&[*value], &mut replayed).unwrap());
            force(&mut system, |edit| edit.set(input, value));
            let afresh = system.solve_afresh();
            assert_same(system.solution(), &afresh, &system, 0.0, &context);
            assert_same(&replayed, &afresh, &system, 1e-7, &context);
        }
    }
}

#[test]
fn compiled_results_equal_solving_from_scratch() {
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let (mut system, blocks) = draw_model(&mut rng, seed % 6 == 0);
        (0..rng.usize(..8)).for_each(|_| _ = draw_edit(&mut rng, &mut system, &blocks));
        let inputs = [draw_variable(&mut rng), draw_variable(&mut rng)];
        let Ok(plan) = system.compile(&inputs) else { continue };
        let (start, mut solution) = (plan.start(), plan.start());
        for step in 0..4 {
            let (values, context) =
                (inputs.map(|_| whole(&mut rng, 1..20)), format!("seed {seed}, step {step}"));
            plan.replay(&values, &mut solution).unwrap();
            force(&mut system, |edit| {
                inputs.iter().zip(values).for_each(|(input, value)| edit.set(*input, value))
            });
            assert_same(&solution, &system.solve_afresh(), &system, 1e-7, &context);

            let still = blocks.iter().filter(|block| !plan.moved_bodies().contains(&block.body));
            still.for_each(|block| {
                assert!(pose_gap(solution.pose(block.body), start.pose(block.body)) < 1e-7, "{context}")
            });
            for variable in
                (0..VARIABLES).map(Variable::new).filter(|v| !plan.changed_variables().contains(v))
            {
                let (now, then) = (solution.value(variable), start.value(variable));
                assert!((now - then).abs() < 1e-7 || (now.is_nan() && then.is_nan()), "{context}");
            }
            if step == 2 {
                plan.rewind(&mut solution);
                assert_same(&solution, &start, &system, 0.0, &context);
            }
        }
    }
}

/// Coefficients, then the right side.
type Linear = [f64; VARIABLES + 1];

/// The definition of the best solution of a linear hierarchy: take the equations strongest first, and
/// keep each that those before it leave room for.
fn oracle(equations: impl Iterator<Item = Linear>) -> Vec<f64> {
    let mut kept: Vec<(usize, Linear)> = Vec::new();
    let clear = |row: &mut Linear, (column, pivot): &(usize, Linear)| {
        let factor = row[*column];
        row.iter_mut().zip(pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
    };
    for mut row in equations {
        kept.iter().for_each(|pivot| clear(&mut row, pivot));
        if let Some(column) = (0..VARIABLES).find(|column| row[*column].abs() > 1e-9) {
            let pivot = (column, row.map(|entry| entry / row[column]));
            kept.iter_mut().for_each(|(_, row)| clear(row, &pivot));
            kept.push(pivot);
        }
    }
    kept.sort_by_key(|(column, _)| *column);
    kept.iter().map(|(_, row)| row[VARIABLES]).collect()
}

#[test]
fn linear_hierarchies_get_the_best_solution() {
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let declared = draw_variables(&mut rng);
        let mut system = letters(&declared);
        // Sorted by level, then with equations before stays, then by age. Fixed numbers come first of all.
        let mut ranked: Vec<((i32, bool), Linear)> = Vec::new();
        for (index, &(value, stay)) in declared.iter().enumerate() {
            let mut row = Linear::default();
            (row[index], row[VARIABLES]) = (1.0, value);
            ranked.push(((if stay == 0 { -1 } else { stay.into() }, true), row));
        }
        for _ in 0..rng.usize(1..9) {
            let (mut row, mut sum) = (Linear::default(), Expr::default());
            for _ in 0..rng.usize(1..4) {
                let (variable, factor) =
                    (draw_variable(&mut rng), rng.choice([-1.0, 1.0, 1.0, 2.0]).unwrap());
                row[variable.index()] += factor;
                sum = sum + variable * factor;
            }
            row[VARIABLES] = whole(&mut rng, -9..30);
            let level = rng.u8(0..8);
            force(&mut system, |edit| {
                edit.add(Constraint::equal(sum, row[VARIABLES]).strength(Strength::new(level)))
            });
            ranked.push(((level.into(), false), row));
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        let (best, found) = (oracle(ranked.iter().map(|(_, row)| *row)), system.solution().values());
        assert!(
            best.iter().zip(found).all(|(a, b)| (a - b).abs() < 1e-9),
            "seed {seed}: {found:?} is not {best:?}\n{ranked:?}"
        );
    }
}
