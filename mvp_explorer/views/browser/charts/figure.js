// The part of Plotly's figure format that the SVG renderer draws. tsc holds the renderer to these
// types, and tests/views/browser/test_svg_subset.py holds the figures to them. A chart that needs
// anything else is drawn by Plotly.

/**
 * @typedef {object} Figure
 * @property {Trace[]} data
 * @property {Layout} layout
 */

/**
 * @typedef {object} Trace
 * @property {Values} x
 * @property {Values} y
 * @property {"bar"} [type]
 * @property {"lines" | "markers" | "text" | "lines+text"} [mode]
 * @property {string} [name]
 * @property {string} [xaxis]
 * @property {Line} [line]
 * @property {Marker} [marker]
 * @property {"toself"} [fill]
 * @property {string} [fillcolor]
 * @property {string[]} [text]
 * @property {string | string[]} [textposition] Right of the point, unless it ends in "left".
 * @property {TextFont} [textfont]
 * @property {"h"} [orientation]
 * @property {number | number[]} [base]
 * @property {number} [width]
 * @property {false} [cliponaxis]
 * @property {string} [hovertemplate] A trace without one does not answer the pointer.
 * @property {"skip"} [hoverinfo]
 * @property {string[]} [hovertext]
 * @property {Values} [customdata]
 * @property {boolean} [showlegend]
 * @property {string} [legendgroup]
 * @property {boolean} [visible]
 * @property {Meta} [meta]
 */

/**
 * @typedef {object} Meta Our own additions, which Plotly ignores.
 * @property {string} [label] Written at the end of a line, or beside a dot.
 */

/**
 * @typedef {object} Line
 * @property {string} [color]
 * @property {number} width
 * @property {"solid" | "dot" | "dash" | "longdash" | "dashdot"} [dash]
 */

/**
 * @typedef {object} Marker
 * @property {string} color
 * @property {number} [size]
 * @property {string} [symbol] A circle or one of those in markers.js, perhaps with "-open".
 */

/**
 * @typedef {object} TextFont
 * @property {string | string[]} [color]
 * @property {number | number[]} [size]
 * @property {number | number[]} [weight]
 */

/**
 * @typedef {object} Layout There is one y axis, and up to five x axes side by side.
 * @property {AxisSpec} xaxis
 * @property {AxisSpec} [xaxis2]
 * @property {AxisSpec} [xaxis3]
 * @property {AxisSpec} [xaxis4]
 * @property {AxisSpec} [xaxis5]
 * @property {AxisSpec} yaxis
 * @property {Margin} margin
 * @property {Font} font
 * @property {Shape[]} [shapes]
 * @property {Annotation[]} [annotations]
 * @property {"overlay"} [barmode]
 * @property {number} width
 * @property {number} height
 */

/**
 * @typedef {object} AxisSpec
 * @property {number[]} range
 * @property {"log"} [type]
 * @property {number[]} [domain]
 * @property {Title} [title]
 * @property {number[]} [tickvals]
 * @property {string[]} [ticktext]
 * @property {string} [tickformat]
 * @property {string} [ticksuffix]
 * @property {Font} [tickfont]
 * @property {number} [nticks]
 * @property {boolean} [showgrid]
 * @property {boolean} [visible]
 * @property {boolean} [fixedrange]
 * @property {boolean} [automargin]
 */

/**
 * @typedef {object} Title
 * @property {string} text
 */

/**
 * @typedef {object} Margin
 * @property {number} l
 * @property {number} r
 * @property {number} t
 * @property {number} b
 */

/**
 * @typedef {object} Font
 * @property {number} size
 * @property {string} [color]
 * @property {string} [family]
 * @property {number} [weight]
 */

/**
 * @typedef {object} Shape A band across the whole chart, its labels included.
 * @property {number} y0
 * @property {number} y1
 * @property {string} fillcolor
 */

/**
 * @typedef {object} Annotation
 * @property {string} text
 * @property {number} x
 * @property {number} y
 * @property {Font} font
 * @property {string} [xref]
 * @property {"paper"} [yref]
 * @property {"left" | "center" | "right"} [xanchor]
 * @property {"top" | "middle" | "bottom"} [yanchor]
 * @property {number} [xshift]
 * @property {number} [yshift]
 */

/** @typedef {number[] | { dtype: "u1" | "f4" | "f8", bdata: string }} Values */

const ARRAYS = { u1: Uint8Array, f4: Float32Array, f8: Float64Array };

/**
 * The values of an array that the server may have packed.
 * @param {Values | undefined} values
 * @returns {number[]}
 */
export function unpacked(values = []) {
  if (Array.isArray(values)) return values.map((value) => value ?? NaN);
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return Array.from(new ARRAYS[values.dtype](bytes.buffer));
}

/**
 * The names of a layout's x axes.
 * @param {Layout} layout
 */
export function xAxisNames(layout) {
  return /** @type {"xaxis"[]} */ (Object.keys(layout).filter((key) => key.startsWith("xaxis")));
}
