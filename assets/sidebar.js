// The study's name and its main path. As eight of Streamlit's elements, they slowed every redraw by a tenth.

// Below this width the sidebar covers the page.
const COVERING = "(max-width: 767px)";

function follow(event) {
  if (event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
  event.preventDefault();
  if (!event.currentTarget.ariaCurrent) {
    // Streamlit takes this as it does the Back button, and switches page with no reload.
    history.pushState({}, "", event.currentTarget.href);
    dispatchEvent(new PopStateEvent("popstate"));
  }
  if (matchMedia(COVERING).matches) document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
}

export default function ({ data, parentElement }) {
  const nav = parentElement.querySelector("nav");
  nav.querySelector("h3").textContent = data.name;
  // Links are kept and not made again, so that the one just followed keeps the focus.
  data.links.forEach(({ title, address, icon, state, current }, place) => {
    const link = nav.querySelectorAll("a")[place] ?? nav.appendChild(nav.querySelector("template").content.firstChild.cloneNode(true));
    Object.assign(link, { href: address, ariaCurrent: current ? "page" : null, onclick: follow });
    Object.assign(link.firstChild, { textContent: icon, ariaLabel: state });
    link.lastChild.textContent = title;
  });
}
