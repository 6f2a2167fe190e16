"use strict";
/* exported make, assignments, byId */

/**
 * Makes an element. Strings become text, never markup.
 * @param {string} tag
 * @param {string} classes
 * @param {...(Node|string)} children
 * @returns {HTMLElement}
 */
function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  element.className = classes;
  element.append(...children);
  return element;
}

/** @param {string} id @returns {HTMLElement} */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {Change[] | undefined} changes @returns {string} */
function assignments(changes) {
  return (changes ?? []).map((c) => `${c.name} = ${c.value}`).join(", ");
}
