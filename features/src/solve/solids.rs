//! From a solution to solids, or to the reason why it gives none.

use cellform_kernel::{MAX_COORDINATE, RESOLUTION, Solid};
use cellform_solver::{Body, Comparison, ConstraintId, Expr, Failure, Solution, Variable};

use super::diagnosis::{Opponents, Statement, joined};
use super::{Origin, Structure};
use crate::error::{Error, ErrorKind, Result, Warning, fail};
use crate::expand::FeatureRecord;
use crate::read::{Argument, Number, Quantity};

impl Structure {
    pub(crate) fn follows_attachments(&self, number: usize) -> bool {
        self.records.following.binary_search_by_key(&number, |(number, _)| *number).is_ok()
    }

    fn is_present(&self, number: usize) -> bool {
        self.tree.owner_of(number).is_none_or(|node| self.tree.nodes[node].present)
    }

    /// Checks the `numbers` and `seeds` that may have changed.
    pub(super) fn check_numbers(
        &self,
        solution: &Solution,
        numbers: &[usize],
        seeds: &[usize],
    ) -> Result<()> {
        let values = solution.values();
        if let Some(&number) =
            numbers.iter().find(|&&number| !values[number].is_finite() && self.is_present(number))
        {
            return Err(self.not_finite(solution, number));
        }
        seeds.iter().try_for_each(|&seed| self.check_ranges(values, seed))
    }

    /// Checks that every feature found its place, and that every rule has two numbers to compare.
    pub(super) fn check_placements(&self, solution: &Solution) -> Result<()> {
        solution.failures().filter_map(|failure| self.explain(solution, failure)).next().map_or(Ok(()), Err)
    }

    pub(super) fn origin_of_nan(&self, solution: &Solution, mut number: usize) -> usize {
        let values = solution.values();
        while let Some(input) = self.records.graph.inputs_of(number).find(|&input| !values[input].is_finite())
        {
            number = input;
        }
        number
    }

    /// Blames the number where the trouble starts.
    fn not_finite(&self, solution: &Solution, number: usize) -> Error {
        let number = self.origin_of_nan(solution, number);
        let (name, at) = self.tree.describe(number);
        if let Some(node) = self.tree.owner_of(number).map(|node| &self.tree.nodes[node])
            && let Some(step) = number
                .checked_sub(node.instance.steps().start)
                .and_then(|step| node.instance.form.as_ref()?.steps.get(step))
        {
            let message = format!("`{}` has no valid shape: {}", node.name, step.complaint);
            return Error::new(ErrorKind::Value, message).at(at).named(&node.name);
        }
        if !self.follows_attachments(number) {
            let cause = self.cause_of_nan(solution, &[Variable::new(number).into()]);
            let message = format!("`{name}` is not a finite number{cause}");
            // A formula that the entry does not give stands in its class.
            let instance = self.tree.owner_of(number).map(|node| &self.tree.nodes[node].instance);
            let formula = instance.and_then(|instance| {
                Some(number - instance.first)
                    .filter(|slot| *slot < instance.parameters().len())
                    .and_then(|slot| instance.argument(slot))
            });
            return Error::new(ErrorKind::Value, message)
                .at(formula.map_or(at, |formula| &formula.at))
                .named(&name);
        }
        let unplaced = solution.failures().filter(|failure| matches!(failure, Failure::Placement(_)));
        { unplaced }.find_map(|failure| self.explain(solution, failure)).unwrap_or_else(|| {
            let message = format!("`{name}` cannot follow from the attached faces, which are not parallel; attach only one, and give it a value");
            Error::new(ErrorKind::Placement, message).at(at).named(&name)
        })
    }

    /// To follow a clause.
    pub(super) fn cause_of_nan(&self, solution: &Solution, expressions: &[Expr]) -> String {
        let cause = expressions.iter().find_map(|expr| self.system.why_not_finite(expr, solution));
        cause.map_or(String::new(), |cause| format!(": {cause}"))
    }

    fn check_ranges(&self, values: &[f64], seed: usize) -> Result<()> {
        let instance = &self.tree.nodes[seed].instance;
        let own = &values[instance.first..];
        let refuse = |slot: usize, demand: &str| {
            let (parameter, number) = (&instance.parameters()[slot], instance.first + slot);
            let source = match parameter.default().filter(|_| parameter.is_fixed()) {
                Some(formula) => format!(" (it is {formula})"),
                None if self.follows_attachments(number) => " (between the attached faces)".into(),
                None => String::new(),
            };
            let (name, at) = self.tree.describe(number);
            fail!(
                Value[&parameter.name],
                at,
                "`{name}` is {}{source}, but must be {demand}",
                shown(own[slot])
            )
        };
        for (slot, parameter) in instance.parameters().iter().enumerate() {
            match (parameter.quantity(), own[slot]) {
                (Quantity::Size, size) if size < 0.0 && self.follows_attachments(instance.first + slot) => {
                    return refuse(slot, "above zero; their targets have crossed, or need to be swapped");
                }
                (Quantity::Size, size) if size <= 0.0 => return refuse(slot, "above zero"),
                (Quantity::Size, size) if size <= RESOLUTION => {
                    return refuse(slot, &format!("above {RESOLUTION:e} mm"));
                }
                (Quantity::Size, size) if size > MAX_COORDINATE => {
                    return refuse(slot, &format!("at most {MAX_COORDINATE} mm"));
                }
                (Quantity::Count, count) if count < 0.0 || !Comparison::Equal.holds(count, count.round()) => {
                    return refuse(slot, "a whole number, 0 or more");
                }
                _ => {}
            }
        }
        // Afterwards, since a bound may read a parameter that is itself at fault.
        for (slot, parameter) in instance.parameters().iter().enumerate() {
            let sides = [
                (Comparison::AtLeast, "at least", parameter.min()),
                (Comparison::AtMost, "at most", parameter.max()),
            ];
            for (bound, (comparison, words, text)) in parameter.range.iter().zip(sides) {
                let Some((bound, limit)) = bound.as_ref().map(|bound| (bound, bound.evaluate(own))) else {
                    continue;
                };
                if !comparison.holds(own[slot], limit) {
                    let formula =
                        text.filter(|_| bound.as_number().is_none()).map(|text| format!(" ({text})"));
                    return refuse(slot, &format!("{words} {}{}", shown(limit), formula.unwrap_or_default()));
                }
            }
        }
        Ok(())
    }

    /// None for a failure that is no error: a broken rule, or anything about an absent feature.
    fn explain(&self, solution: &Solution, failure: Failure) -> Option<Error> {
        let (node, at, cause) = match failure {
            Failure::Placement(body) => {
                let node = self.tree.nodes.get(body.index())?;
                let entry = &node.instance.entry;
                match node.copied.as_ref().and_then(|copied| copied.steps) {
                    Some((pattern, _)) => {
                        let cause = "its pattern has a zero direction, a step that is not finite, or faces that are not parallel";
                        (node, entry.patterns[pattern].at(), cause.to_owned())
                    }
                    None => {
                        let axis = entry.placement.x_axis.as_ref().or(entry.placement.axis.as_ref());
                        let cause = "`axis` and `x_axis` must be finite, not zero, and not parallel";
                        (node, axis.map_or(&entry.at, |axis| &axis.at), cause.to_owned())
                    }
                }
            }
            Failure::Constraint(id) => match *self.records.origins.get(&id)? {
                Origin::Attach(node, _) | Origin::Position(node, _) | Origin::Mate(node, _) => {
                    return self.misplaced(solution, node, id);
                }
                Origin::Rule(index) => {
                    let rule = &self.records.rules[index];
                    let finite =
                        rule.sides.iter().all(|side| self.system.evaluate(side, solution).is_finite());
                    let message = || {
                        let cause = self.cause_of_nan(solution, &rule.sides);
                        format!("`{}` has a side that is not finite{cause}", rule.def.text)
                    };
                    return (!finite)
                        .then(|| Error::new(ErrorKind::Value, message()).at(&rule.def.at).named("rule"));
                }
            },
            _ => return None,
        };
        let message = format!("`{}` cannot be placed: {cause}", node.name);
        node.present.then(|| Error::new(ErrorKind::Placement, message).at(at).named(&node.name))
    }

    fn misplaced(&self, solution: &Solution, node: usize, id: ConstraintId) -> Option<Error> {
        let name = &self.tree.nodes[node].name;
        let broken = self.statement(*self.records.origins.get(&id)?)?;
        // Shrinking the conflict takes too long to do for every sample.
        let is_as_written = std::ptr::eq(solution, self.system.solution());
        let cite = |other: &Statement| format!("\"{other}\" (line {})", other.location.line);
        let refusal = |cause: String| {
            let error = Error::new(ErrorKind::Placement, format!("`{name}` cannot be placed: {cause}"));
            Some(error.at(&broken.location).named(name))
        };
        if is_as_written && let Some(advice) = self.swapped_targets(solution, node) {
            return refusal(advice);
        }
        let cause = match is_as_written.then(|| self.opponents(id)) {
            Some(Opponents { against, is_proved, .. }) => {
                match (is_proved, joined(&against.iter().map(cite).collect::<Vec<_>>())) {
                    (true, others) if others.is_empty() => format!("\"{broken}\" can never hold"),
                    (true, others) => format!("\"{broken}\" conflicts with {others}"),
                    (false, others) if others.is_empty() => format!("no solution was found for \"{broken}\""),
                    (false, others) => {
                        format!("no solution was found for \"{broken}\" together with {others}")
                    }
                }
            }
            None if self.system.is_impossible(id, solution) => {
                "its constraints conflict at these values".to_owned()
            }
            None => "no solution was found for its constraints at these values".to_owned(),
        };
        refusal(cause)
    }

    /// Refuses a number that is not finite, unless it follows from attached faces.
    pub(super) fn check_given_numbers(&self) -> Result<()> {
        let solution = self.system.solution();
        let is_at_fault = |&number: &usize| {
            !solution.values()[number].is_finite()
                && self.is_present(number)
                && !self.follows_attachments(self.origin_of_nan(solution, number))
        };
        (0..self.tree.number_count)
            .find(is_at_fault)
            .map_or(Ok(()), |number| Err(self.not_finite(solution, number)))
    }

    pub(super) fn solids_of(
        &self,
        solution: &Solution,
        feature: &FeatureRecord,
    ) -> impl Iterator<Item = Result<Solid>> {
        let node = &self.tree.nodes[feature.node];
        let pose = self.system.world_pose(Body::new(feature.node), solution);
        let own = &solution.values()[node.instance.first..];
        feature.form.templates.iter().take(feature.solids.len()).map(move |template| {
            template.solid(own, &pose, node.mirrored, node.instance.nature).map_err(|cause| {
                if let Some(cause) = template.expressions().find_map(|expr| expr.why_not_finite(own)) {
                    let message =
                        format!("the shape of `{}` has a number that is not finite: {cause}", node.name);
                    return Error::new(ErrorKind::Value, message).at(&template.at).named(&node.name);
                }
                let profile =
                    node.instance.profiles().first().map(|(slot, ..)| node.instance.location_of(*slot));
                let error =
                    Error::new(ErrorKind::Value, format!("`{}` has no valid shape: {cause}", node.name));
                error.at(profile.unwrap_or(&node.instance.entry.at)).named(&node.name)
            })
        })
    }

    /// Whether the file gives a size that attached faces overrule, which is a warning unless the two agree.
    pub(crate) fn states_sizes_that_follow(&self) -> bool {
        self.records.following.iter().any(|&(number, _)| {
            let instance = self.tree.owner_of(number).map(|node| &self.tree.nodes[node].instance);
            instance.is_some_and(|instance| instance.is_given(number - instance.first))
        })
    }

    pub(super) fn warn_of_ignored_sizes(&mut self) {
        for &(number, _) in &self.records.following {
            let Some(node) = self.tree.owner_of(number).map(|node| &self.tree.nodes[node]) else { continue };
            let (slot, value) = (number - node.instance.first, self.system.solution().values()[number]);
            let given = node.instance.argument(slot).filter(|_| node.present && node.instance.is_given(slot));
            if let Some(Argument::Number(Number::Literal(given))) = given.map(|given| &given.value)
                && !Comparison::Equal.holds(*given, value)
            {
                let (name, at) = self.tree.describe(number);
                let message =
                    format!("`{name}` follows from the attached faces and is {}, not {given}", shown(value));
                self.records.warnings.push(Warning { message, location: at.clone() });
            }
        }
    }
}

/// A number for a message, without the noise in its last digits.
pub(crate) fn shown(value: f64) -> String {
    let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e15).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}
