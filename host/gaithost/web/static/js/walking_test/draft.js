// The test that is not saved yet. It is kept in this tab alone, so that it outlives a reload but not the tab.
import { page } from "../page.js";

// Another clinic at this address, or a restored backup, may give the same id to another patient.
const { id, created_at } = page.given.patient;
const KEY = `walking test of patient ${id} (${created_at}) by user ${page.user.id}`;

export const readDraft = () => JSON.parse(sessionStorage.getItem(KEY));
export const writeDraft = (draft) => sessionStorage.setItem(KEY, JSON.stringify(draft));
export const forgetDraft = () => sessionStorage.removeItem(KEY);
