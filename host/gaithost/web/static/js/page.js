// What the server and the address tell this page.

/** csrfToken, user, preferences, instruments (name to title), and what the route has `given`. */
export const page = JSON.parse(document.getElementById("page-data").textContent);

export const query = new URLSearchParams(location.search);

/** Keeps a field's choice in the address under `name`, so that Back and reload bring it back. */
export function keepInAddress(field, name) {
  if ([...field.options].some(({ value }) => value === query.get(name))) field.value = query.get(name);
  field.addEventListener("change", () => {
    const address = new URL(location);
    if (field.value) address.searchParams.set(name, field.value);
    else address.searchParams.delete(name);
    history.replaceState(null, "", address);
  });
}

/** The theme's present colour of that name, for charts. The window's `themechange` event says when to ask again. */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
