// Lays out a control-flow graph with Graphviz, which is large, and so is loaded only if it is wanted.

import { instance } from "@viz-js/viz";
import { serve } from "../serve";

const graphviz = instance();

serve(async (dot: string) => {
  // This Graphviz knows the widths of only a few fonts.
  const lettering = { fontname: "Courier", fontsize: 10 };
  const source = dot.replace('fontname="monospace"', 'fontname="Courier"');
  const graphAttributes = { ...lettering, bgcolor: "transparent" };
  return (await graphviz).renderString(source, { format: "svg", graphAttributes, nodeAttributes: lettering, edgeAttributes: lettering });
});
