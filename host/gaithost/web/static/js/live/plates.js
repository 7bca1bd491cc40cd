// The live perspective of Spelitz 2020, sections 8.1 to 8.5.
import { el, fill } from "../dom.js";
import { capital, fixed } from "../format.js";
import { walkingFigure } from "./figure.js";
import { forcePlot } from "./forces.js";
import { choice, key, meaning, meter, panel, seesaw, whenChanged } from "./parts.js";
import { gaitogram, pressurePlates } from "./pressure.js";

const ORDERS = ["Lift earlier", "Lift longer", "Lift harder", "Push earlier", "Push longer", "Push harder"];
const BALANCE_LIMIT_PCT = 100;

const moreForce = (leg, percent) => `${fixed(percent, 0)}% more on the ${leg}`;

function ordersFor(side, instructions) {
  const order = (text) => {
    const given = instructions.find((each) => each.side === side && each.instruction === text);
    return el("span.order", { "data-on": String(Boolean(given)), title: given?.reason }, `${text.startsWith("Lift") ? "▲" : "▼"} ${text}`);
  };
  return el("div", { style: `--tone: var(--${side}-text)`, "data-side": side }, el(`b.${side}`, capital(side)), ORDERS.map(order));
}

export function platesView(root, _, { injured }) {
  const reference = choice({ static: "Static", dynamic: "Dynamic" }, () => [plates, paths].forEach(({ again }) => again()));
  const alignment = choice({ chronological: "In time", synchronised: "Synchronised" }, () => forces.again());
  const [plates, paths, forces, figure] = [pressurePlates(reference), gaitogram(reference), forcePlot(alignment), walkingFigure()];
  const [balance, support] = [seesaw("balance_pct", "Balance", BALANCE_LIMIT_PCT, moreForce, injured), meter("Support")];
  const [orders, supported, cycles] = [el("div.foot-orders"), el("b", { "data-name": "support_ratio_pct" }), el("span.soft.small", { "data-name": "cycles" })];
  const pathKey = key(["━", "motor", "Centre of pressure"], ["▼", "soft", "Heel strike"], ["▲", "soft", "Toe off"]);
  const forceKey = key(["┅", "soft", "Now"], ["━", "soft", "Mean ± SD"]);
  fill(
    root,
    panel("Plates and gaitogram", { area: "pressure", beside: [pathKey, reference.node] }, el("div.abreast.fills", plates.node, paths.node)),
    panel("Instructions", { area: "status", beside: cycles }, orders, balance.node, el("div.heading.small", "Support", supported), support.node, meaning("support_ratio_pct")),
    panel("Force, % of body weight", { area: "forces", beside: [forceKey, alignment.node] }, forces.node),
    panel("In step", { area: "figure", beside: el("span.soft.small", "Drag to turn") }, figure.node),
  );
  const showOrders = whenChanged((instructions) => fill(orders, ["left", "right"].map((side) => ordersFor(side, instructions))));
  let drawnCycles;

  return ({ now, recent }, changed) => {
    if (changed.recent) {
      showOrders(recent.instructions);
      balance.show(recent.balance_pct);
      support.show(recent.support_ratio_pct);
      supported.dataset.value = recent.support_ratio_pct ?? "";
      fill(supported, recent.support_ratio_pct == null ? "–" : `${fixed(recent.support_ratio_pct, 0)}%`);
      fill(cycles, `Cycle ${(cycles.dataset.value = recent.cycle_count)}`);
    }
    if (!now) return;
    if (recent !== drawnCycles) paths.show((drawnCycles = recent), now.sensors_mm);
    plates.show(now);
    forces.show(now, recent.forces);
    figure.show(now.phase_pct.at(-1));
  };
}
