// All tests in one process, so that the browser starts once.

import "./assembling.test.js";
import "./dragging.test.js";
import "./editing.test.js";
import "./keeping.test.js";
import "./looking.test.js";
import "./making.test.js";
