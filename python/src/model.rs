//! Feature models.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cellform::exchange::Product;
use cellform::features::json::object;
use cellform::features::{Feature, ParameterSpec};
use cellform::interactions::{Advice, Explanation};
use cellform::kernel::{FaceSource, Nature, OwnerId};
use cellform::sampling::{Stretch, Sweep, map_line};
use cellform::{Evaluation, Measurements, Result, recognition};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::convert::{Array, Json, file_value, raised};
use crate::edits;
use crate::files::{FileOptions, MeshArrays, mesh_arrays};
use crate::kernel::CellularModel;
use crate::patience::{Switches, in_parallel, patiently};
use crate::search::{Search, Space};

/// A model, with its cells once they have been asked for.
#[pyclass(frozen, module = "cellform._native")]
#[derive(Clone)]
pub struct Model {
    model: cellform::Model,
    evaluation: Arc<OnceLock<Evaluation>>,
}

/// The names of the parameters, their values row by row, and each row's status and violations.
type Rows = (Vec<String>, Array, Vec<&'static str>, Vec<String>);

impl From<cellform::Model> for Model {
    fn from(model: cellform::Model) -> Model {
        Model { model, evaluation: Arc::default() }
    }
}

impl Model {
    fn made(py: Python, make: impl FnOnce() -> Result<cellform::Model> + Send + 'static) -> PyResult<Model> {
        patiently(py, |_| make().map(Model::from))
    }

    fn evaluation(&self, switches: &Switches) -> Result<&Evaluation> {
        if let Some(known) = self.evaluation.get() {
            return Ok(known);
        }
        let evaluation = Evaluation::watched(self.model.solve()?, &switches.watch)?;
        Ok(self.evaluation.get_or_init(|| evaluation))
    }
}

fn feature_json(feature: Feature) -> Value {
    let frame = feature.frame();
    json!({
        "name": feature.name(),
        "class_name": feature.class().name(),
        "part": feature.part().name(),
        "adds": feature.nature() == Nature::Add,
        "dimensions": object(feature.dimensions()),
        "origin": frame.origin().to_array(),
        "axis": frame.z().to_array(),
        "faces": feature.faces().map(|face| face.name()).collect::<Value>(),
        "line": feature.location().line,
    })
}

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Model> {
        Model::made(py, || Ok(cellform::Model::open(path)?))
    }

    #[staticmethod]
    fn from_bytes(py: Python, path: PathBuf, contents: &[u8]) -> PyResult<Model> {
        let contents = contents.to_vec();
        Model::made(py, move || Ok(cellform::Model::from_bytes(path, &contents)?))
    }

    #[staticmethod]
    fn parse(py: Python, text: String) -> PyResult<Model> {
        Model::made(py, move || Ok(cellform::Model::parse(&text)?))
    }

    #[staticmethod]
    fn unpack(py: Python, packed: &[u8]) -> PyResult<Model> {
        let packed = packed.to_vec();
        Model::made(py, move || Ok(cellform::Model::unpack(&packed)?))
    }

    #[staticmethod]
    fn build(
        py: Python,
        features: Vec<Bound<PyAny>>,
        parameters: Vec<(String, Bound<PyAny>)>,
        constraints: Vec<Bound<PyAny>>,
        includes: Vec<String>,
    ) -> PyResult<Model> {
        let mut builder = includes.iter().fold(cellform::Model::builder(), |all, path| all.include(path));
        for (name, value) in &parameters {
            builder = builder.parameter_spec(ParameterSpec::new(name, file_value(value)?));
        }
        for feature in &features {
            builder = builder.feature(edits::feature(feature)?);
        }
        for constraint in &constraints {
            builder = builder.constraint(edits::constraint(constraint)?);
        }
        Model::made(py, || Ok(builder.build()?))
    }

    /// What the command prints, and the model.
    #[staticmethod]
    fn recognize(py: Python, path: PathBuf, solid: Option<NonZeroUsize>) -> PyResult<(Json, Model)> {
        let mut options = recognition::Options::default();
        options.solid = solid;
        in_parallel(py, None, move |_| {
            let found = recognition::recognize(path, &options)?;
            Ok((Json(found.to_json()), found.model().clone().into()))
        })
    }

    fn pack(&self) -> PyResult<Vec<u8>> {
        self.model.pack().map_err(raised)
    }

    fn text(&self) -> &str {
        self.model.text()
    }

    fn files(&self) -> Vec<PathBuf> {
        self.model.files().map(PathBuf::from).collect()
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.model.save(path)).map_err(raised)
    }

    fn edited(&self, py: Python, edits: Vec<Bound<PyAny>>) -> PyResult<Model> {
        let (model, edits) =
            (self.model.clone(), edits.iter().map(edits::edit).collect::<PyResult<Vec<_>>>()?);
        Model::made(py, move || Ok(model.edited(&edits)?))
    }

    fn with_values(&self, py: Python, values: Vec<(String, f64)>) -> PyResult<Model> {
        let model = self.model.clone();
        Model::made(py, move || {
            let numbered = values.iter().map(|(name, value)| Ok((model.number(name)?, *value)));
            Ok(model.with_values(&numbered.collect::<Result<Vec<_>>>()?)?)
        })
    }

    fn demanding(
        &self,
        py: Python,
        strict: bool,
        rules: Vec<String>,
        min_wall: Option<String>,
    ) -> PyResult<Model> {
        let model = self.model.clone();
        Model::made(py, move || {
            let model = if strict { model.strict()? } else { model };
            let model = rules.iter().try_fold(model, |model, rule| model.with_rule(rule))?;
            Ok(min_wall.iter().try_fold(model, |model, least| model.with_min_wall(least))?)
        })
    }

    fn variants(&self) -> Json {
        let variants = self.model.variants();
        Json(object(
            variants.map(|(parameter, range)| (parameter.name.as_str(), json!([range.min, range.max]))),
        ))
    }

    fn parameters(&self, py: Python) -> PyResult<Json> {
        let model = self.model.clone();
        patiently(py, move |_| Ok(Json(object(model.solve()?.parameters()))))
    }

    fn features(&self, py: Python) -> PyResult<Json> {
        let model = self.model.clone();
        patiently(py, move |_| Ok(Json(model.solve()?.features().map(feature_json).collect())))
    }

    fn value(&self, py: Python, expression: String) -> PyResult<f64> {
        let model = self.model.clone();
        patiently(py, move |_| Ok(model.solve()?.evaluate(&expression)?))
    }

    fn diagnose(&self, py: Python) -> PyResult<Json> {
        let model = self.model.clone();
        patiently(py, move |_| Ok(Json(model.diagnose()?.to_json())))
    }

    /// Each part's name, its cells, and the feature of each of its solids.
    fn parts(&self, py: Python) -> PyResult<Vec<(String, CellularModel, Vec<String>)>> {
        let own = self.clone();
        in_parallel(py, None, move |switches| {
            let parts = own.evaluation(switches)?.parts().map(|(part, cells)| {
                let owners = (0..part.solids().len()).map(|owner| part.feature_of(OwnerId::new(owner)));
                (part.name().into(), cells.clone().into(), owners.map(|of| of.name().into()).collect())
            });
            Ok(parts.collect())
        })
    }

    fn measure(&self, py: Python) -> PyResult<Json> {
        let own = self.clone();
        in_parallel(py, None, move |switches| {
            Ok(Json(Measurements::of(own.evaluation(switches)?)?.to_json()))
        })
    }

    fn check(&self, py: Python, advises: bool) -> PyResult<Json> {
        let own = self.clone();
        in_parallel(py, None, move |switches| {
            let evaluation = own.evaluation(switches)?;
            let report = evaluation.check()?;
            let explained = || Explanation::new(&own.model, evaluation, &report, Advice::All).to_json();
            Ok(Json(if advises { explained() } else { report.to_json() }))
        })
    }

    /// The outcome, the model of each repair, and that of the closest attempt.
    fn repair(
        &self,
        py: Python,
        space: Space,
        search: Search,
    ) -> PyResult<(Json, Vec<Model>, Option<Model>)> {
        let model = self.model.clone();
        in_parallel(py, space.threads, move |switches| {
            let outcome = cellform::repair(&model, &search.added_to(space.options(switches))?)?;
            let json = Json(outcome.to_json(None));
            let repairs = outcome.repairs.into_iter().map(|repair| repair.model.into()).collect();
            Ok((json, repairs, outcome.closest.map(|closest| closest.model.into())))
        })
    }

    fn map(&self, py: Python, parameter: String, space: Space) -> PyResult<Json> {
        let model = self.model.clone();
        in_parallel(py, space.threads, move |switches| {
            let stretches = map_line(&model, &parameter, &space.options(switches))?;
            Ok(Json(stretches.iter().map(Stretch::to_json).collect()))
        })
    }

    fn sweep(&self, py: Python, start: u64, stop: u64, space: Space) -> PyResult<Rows> {
        let model = self.model.clone();
        in_parallel(py, space.threads, move |switches| {
            let sweep = Sweep::new(&model, &space.options(switches))?;
            let (mut values, mut statuses, mut violations) = (Vec::new(), Vec::new(), Vec::new());
            for sample in sweep.samples((start..stop).take_while(|_| !switches.cancel.is_cancelled())) {
                statuses.push(sample.status.name());
                violations.push(sample.status.summary());
                values.extend(sample.values);
            }
            Ok((sweep.parameters().to_vec(), Array::of_floats(values), statuses, violations))
        })
    }

    fn mesh(&self, py: Python, chord: Option<f64>, angle: Option<f64>) -> PyResult<MeshArrays> {
        let own = self.clone();
        in_parallel(py, None, move |switches| {
            let (parts, cells): (Vec<_>, Vec<_>) = own.evaluation(switches)?.parts().unzip();
            mesh_arrays(&cells, (chord, angle), |part, FaceSource { owner, face, .. }| {
                let face = parts[part].face_of(owner, face);
                format!("{}.{}", face.feature().name(), face.name())
            })
        })
    }

    /// The file's contents, and its warnings.
    fn export(&self, py: Python, name: String, options: FileOptions) -> PyResult<(Vec<u8>, Vec<String>)> {
        let own = self.clone();
        in_parallel(py, None, move |switches| {
            let (settings, evaluation) = (options.settings()?, own.evaluation(switches)?);
            let report = evaluation.check()?;
            let checked = Explanation::new(&own.model, evaluation, &report, Advice::First(0));
            let product = options.shaped(Product::of_parts(&name, evaluation.parts()));
            let exported = cellform::export(&product, &checked, &settings)?;
            Ok((exported.bytes, exported.warnings))
        })
    }
}
