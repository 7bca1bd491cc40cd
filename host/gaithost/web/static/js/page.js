// What the server and the address tell this page.

/** csrfToken, user, preferences, instruments (name to title), and what the route has `given`. */
export const page = JSON.parse(document.getElementById("page-data").textContent);

export const query = new URLSearchParams(location.search);

/** The theme's present colour of that name, for charts. The window's `themechange` event says when to ask again. */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
