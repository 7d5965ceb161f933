// Streamlit adds to the browser's history at every change to the address, so Back would take a dozen presses to leave
// a page. A page's settings take the place of its last ones instead.
history.pushState = (state, title, address) => {
  const samePage = new URL(address, location.href).pathname === location.pathname;
  History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, address);
};
