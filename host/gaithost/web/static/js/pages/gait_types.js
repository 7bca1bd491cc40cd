import { ApiError, get, patch, post, remove } from "../api.js";
import { $, button, el, fill, notice, tag, toast } from "../dom.js";
import { counted, day, fixed, words } from "../format.js";
import { ask } from "../forms.js";
import { offerLabels, storedLabel, withLabelsInWords } from "../gait_labels.js";
import { sessionTable } from "../session_list.js";
import { pagedList, table } from "../tables.js";
import { showJob } from "../work.js";

function modelCard({ id, name, created_at, summary: { training, unseen_people, simulated, warnings } }, place) {
  const learnt = `Learnt from ${counted(training.strides, "stride")} in ${counted(training.walks, "walk")} of ${training.people} ${training.people === 1 ? "person" : "people"}.`;
  const title = el(
    "h2",
    el("bdi", name),
    " ",
    place === 0 && tag("in use", "good"),
    " ",
    simulated && tag("simulated", "simulated"),
  );
  const actions = [
    el("button.quiet.small", { "data-saves": `/models/${id}/file` }, "Export"),
    button("Move to the bin", () => remove(`/models/${id}`).then(showModels), "quiet.small"),
  ];
  return el(
    "section.card.stack",
    el("div.heading", el("div", title, el("p.soft.small", `${day(created_at)} · ${learnt}`)), el("div.row", actions)),
    score(id, unseen_people),
    warnings.map((warning) => notice("warn", withLabelsInWords(warning))),
  );
}

function score(id, { macro_f1, reason, chance_f1, walks, by_label }) {
  if (macro_f1 == null) return el("p", `It could not be tested on people it has not seen: ${reason}.`);
  const share = (name) => (row) => fixed(row[name], 2);
  const columns = [
    ["Label", ({ label }) => words(label)],
    ["Precision", share("precision"), "number"],
    ["Recall", share("recall"), "number"],
    ["F1", share("f1"), "number"],
    ["Strides", ({ strides }) => fixed(strides, 0), "number"],
  ];
  const alt = "How the strides of each label were classified";
  const confusion = el("img.confusion", { src: `/api/models/${id}/confusion.png`, alt, loading: "lazy" });
  return [
    el(
      "p",
      "On people it had not seen, it got ",
      el("b", `${counted(walks.right, "walk")} right`),
      ` and ${walks.wrong} wrong, and was unsure of ${walks.unsure}.`,
    ),
    el(
      "details.fold",
      el("summary", "Label by label"),
      el(
        "p.soft.small",
        "Precision is the share of strides given a label that truly have it, and recall the share of a label’s strides that were found. ",
        `F1 joins the two, and 1 is perfect. Over all labels it is ${fixed(macro_f1, 2)}, where guessing gives about ${fixed(chance_f1, 2)}.`,
      ),
      el("div.grid.spaced", table(columns, by_label, { dense: true }), confusion),
    ),
  ];
}

async function showModels() {
  const models = await get("/models");
  const none = el("p.card.empty", "No model yet. Label some walks below and train one, or import one.");
  fill($("#models"), models.length ? models.map(modelCard) : none);
}

async function showLabels() {
  const labels = await offerLabels();
  const count = ({ label, sessions, patients }) =>
    tag(`${words(label)}: ${counted(sessions, "walk")}, ${counted(patients, "patient")}`);
  fill($("#label-counts"), labels.filter(({ sessions }) => sessions).map(count));
}

function labelField({ id, gait_label }) {
  const onchange = ({ target }) =>
    patch(`/sessions/${id}`, { gait_label: storedLabel(target.value, gait_label) }).then(showLabels);
  return el("input", {
    value: words(gait_label ?? ""),
    list: "labels",
    size: 16,
    dir: "auto",
    placeholder: "No label",
    "aria-label": "Label",
    onchange,
  });
}

const showWalks = pagedList(
  $("#walks"),
  "/sessions",
  () => ({ instrument: "legs" }),
  (walks) =>
    sessionTable(walks, {
      onAssigned: () => showWalks(),
      last: ["Label", labelField],
      empty: "No walks with two leg sensors yet.",
    }),
);

async function followTraining(job) {
  try {
    if (await showJob($("#work"), job)) toast("The new model is in use.");
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    fill($("#work"), notice("bad", withLabelsInWords(error.message)));
  }
  await showModels();
}

$("#train").onclick = () =>
  ask($("#train-dialog"), { name: `Model of ${day(Date.now())}` }, (values) => post("/models/train", values)).then(
    followTraining,
  );
$("#model-file").onchange = async ({ target }) => {
  const body = new FormData();
  body.append("file", target.files[0]);
  target.value = "";
  await post("/models", body);
  await showModels();
};
const [jobs] = await Promise.all([get("/jobs"), showModels(), showLabels().then(() => showWalks())]);
const training = jobs.find(({ kind }) => kind === "training");
if (training) await followTraining(training);
