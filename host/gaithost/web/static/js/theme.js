// Not a module: it has to run before the first paint, or a dark page would flash white.
{
  const root = document.documentElement;
  const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    const choice = root.dataset.themeChoice;
    root.dataset.theme = choice === "system" ? (systemIsDark.matches ? "dark" : "light") : choice;
    dispatchEvent(new Event("themechange"));
  };
  systemIsDark.addEventListener("change", apply);
  new MutationObserver(apply).observe(root, { attributeFilter: ["data-theme-choice"] });
  apply();
}
