import { $ } from "../dom.js";
import { keepInAddress } from "../page.js";
import { sessionTable } from "../session_list.js";
import { pagedList } from "../tables.js";

const UNASSIGNED_AT_ONCE = 10;
const onAssigned = () => Promise.all([showUnassigned(), showAll()]);

const showUnassigned = pagedList(
  $("#unassigned-list"),
  "/sessions",
  () => ({ unassigned: true }),
  (sessions) => {
    $("#unassigned").hidden = !sessions.length;
    return sessionTable(sessions, { onAssigned });
  },
  UNASSIGNED_AT_ONCE,
);

const filters = () => ({ instrument: $("#instrument").value });
const showAll = pagedList($("#sessions"), "/sessions", filters, (sessions) => sessionTable(sessions, { onAssigned }));

keepInAddress($("#instrument"), "instrument");
$("#instrument").onchange = () => showAll(0);
await onAssigned();
