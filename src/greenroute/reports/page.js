"use strict";

let selected = null; // a vehicle's number, as text

function select(route) {
  selected = route === selected ? null : route;
  document.body.classList.toggle("has-selection", selected !== null);
  for (const element of document.querySelectorAll("[data-route]")) {
    const isSelected = element.dataset.route === selected;
    element.classList.toggle("selected", isSelected);
    (element.querySelector("[role=button]") ?? element).setAttribute("aria-pressed", isSelected);
  }
  revealInList();
}

// Scrolls the list alone: scrollIntoView would move the page under the pointer too.
function revealInList() {
  const row = document.querySelector(".routes .selected");
  if (!row) return;
  const list = row.closest(".scroll");
  const top = row.getBoundingClientRect().top - list.getBoundingClientRect().top;
  if (top < row.offsetHeight || top + row.offsetHeight > list.clientHeight) {
    list.scrollTop += top - list.clientHeight / 2;
  }
}

function printOnly(sheet) {
  document.body.classList.toggle("one-sheet", sheet !== null);
  for (const each of document.querySelectorAll(".sheet")) each.classList.toggle("chosen", each === sheet);
}

document.addEventListener("click", ({ target }) => {
  const route = target.closest("[data-route]");
  if (target.closest("[data-print]")) {
    printOnly(target.closest(".sheet"));
    window.print();
  } else if (route && !target.closest("a")) {
    select(route.dataset.route);
  } else if (target.closest(".map")) {
    select(null);
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    select(null);
  } else if (["Enter", " "].includes(event.key) && event.target.matches("[role=button]")) {
    event.preventDefault();
    select(event.target.closest("[data-route]").dataset.route);
  }
});

window.addEventListener("afterprint", () => printOnly(null));
