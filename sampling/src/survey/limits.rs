//! The limits that classes set on their numbers. They are known even where the model does not solve.

use cellform_features::{Model, ParameterId};

use super::probes::{Bearing, Probes};
use crate::linear::{Condition, Linear, Source};
use crate::space::Space;

pub(crate) struct Limits {
    model: Model,
    ids: Vec<ParameterId>,
    texts: Vec<String>,
    bearing: Bearing,
}

impl Limits {
    /// `ids` are those of the axes.
    pub fn new(model: &Model, ids: &[ParameterId]) -> Limits {
        let own_numbers: Vec<usize> =
            (0..ids.len()).filter(|&k| ids[k].index() >= model.parameters().len()).collect();
        let (texts, parameters): (Vec<_>, Vec<_>) =
            model.limits().into_iter().map(|limit| (limit.text, limit.parameters)).unzip();
        let bearing = Bearing::new(ids, parameters.into_iter(), &own_numbers);
        Limits { model: model.clone(), ids: ids.to_vec(), texts, bearing }
    }

    /// Those that some axis moves.
    pub fn conditions(&self, space: &Space, point: &[f64]) -> Vec<Condition> {
        let room = |point: &[f64]| {
            let values: Vec<_> = space.changed(point).map(|k| (self.ids[k], point[k])).collect();
            self.model.room_within_limits(&values).ok()
        };
        let Some(centre) = room(point) else { return Vec::new() };
        let probes = Probes::new(space, &self.bearing, (point, &centre), room);
        let condition = |(k, text): (usize, &String)| {
            let slopes = probes.slopes(self.bearing.axes(k).iter().copied(), |_, room| room[k]);
            let demand = Linear::through(point, centre[k], slopes);
            (centre[k].is_finite() && !demand.is_constant())
                .then(|| Condition::new(format!("the limit `{text}`"), Source::Limit, demand))
        };
        self.texts.iter().enumerate().filter_map(condition).collect()
    }
}
