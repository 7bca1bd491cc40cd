// Telling patients apart, and noticing when two entries may be one person.
import { el } from "./dom.js";
import { day } from "./format.js";

export const born = ({ birth_date, birth_year }) => (birth_date ? day(birth_date) : birth_year);

/** "born 2 Mar 1958, no. A123", or nothing. */
export const particulars = (patient) =>
  [born(patient) && `born ${born(patient)}`, patient.record_number && `no. ${patient.record_number}`]
    .filter(Boolean)
    .join(", ");

export const fullLabel = (patient) => (particulars(patient) ? `${patient.name} (${particulars(patient)})` : patient.name);

export const namesakeLink = (other) => [
  el("a", { href: other.is_in_bin ? "/bin" : `/patients/${other.id}` }, el("bdi", fullLabel(other))),
  other.is_in_bin && ", in the bin,",
  ` has ${other.why}.`,
];

export const duplicateNotices = ({ likely_duplicates }) =>
  likely_duplicates.map((other) =>
    el(
      "p.notice.warn",
      "Is this patient here twice? ",
      namesakeLink(other),
      " If they are two people, give each a record number.",
    ),
  );
