//! The page, which is part of the program. No request reaches the file system.

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../page/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = &embedded![
    "index.html",
    "icon.svg",
    "frame.css",
    "panels.css",
    "viewport.css",
    "main.js",
    "actions.js",
    "client.js",
    "copies.js",
    "dom.js",
    "drag.js",
    "keys.js",
    "reconnect.js",
    "store.js",
    "tools.css",
    "panels/bars.js",
    "panels/cells.js",
    "panels/constraints.js",
    "panels/features.js",
    "panels/findings.js",
    "panels/importing.js",
    "panels/library.js",
    "panels/numbers.js",
    "panels/outline.js",
    "panels/parameters.js",
    "panels/parts.js",
    "panels/selection.js",
    "tools/measure.js",
    "tools/operations.js",
    "tools/outlines.js",
    "tools/sketch.js",
    "tools/tool.js",
    "view/camera.js",
    "view/detail.js",
    "view/dimensions.js",
    "view/gizmos.js",
    "view/pinch.js",
    "view/section.js",
    "view/navigation.js",
    "view/picking.js",
    "view/readout.js",
    "view/renderer.js",
    "view/scene.js",
    "view/shaders.js",
    "view/vector.js",
    "view/viewport.js",
];

/// The media type and text of a file.
pub fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let wanted = if path.is_empty() { "index.html" } else { path };
    let (name, text) = FILES.iter().find(|(name, _)| *name == wanted)?;
    let kind = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((kind, text))
}
