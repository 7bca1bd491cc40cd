import { post } from "../api.js";
import { $ } from "../dom.js";
import { onSubmit } from "../forms.js";
import { query } from "../page.js";

/** Only a page of this site, whatever the address asks for. */
function wantedPage() {
  const wanted = query.get("next") ?? "/";
  const isOurs = URL.canParse(wanted, location.origin) && new URL(wanted, location.origin).origin === location.origin;
  return isOurs && wanted.startsWith("/") ? wanted : "/";
}

onSubmit(
  $("form"),
  (login) => post("/auth/login", login),
  () => location.replace(wantedPage()),
);
