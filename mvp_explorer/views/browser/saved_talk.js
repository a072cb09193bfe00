// Starts the talk in its own file.

import { spreadHtmlLabels } from "./labels.js";
import { Talk } from "./talk.js";

const root = /** @type {HTMLElement} */ (document.querySelector(".talk"));
spreadHtmlLabels(root);
new Talk(root);
