"use strict";
/* global make, byId, Editor */
/* exported JobForm */

/** @param {OptionField} option @returns {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} */
function controlFor(option) {
  if (option.choices) {
    const select = document.createElement("select");
    // The first choice is the default, which a job leaves unsaid.
    select.append(...option.choices.map((choice, i) => new Option(choice, i ? choice : "")));
    return select;
  }
  const field = document.createElement(option.lines ? "textarea" : "input");
  field.placeholder = option.hint ?? "";
  field.spellcheck = false;
  return field;
}

/** The editor and the fields around it, which together hold a job. */
class JobForm {
  /** @param {OptionField[]} options @param {() => void} changed */
  constructor(options, changed) {
    this.language = /** @type {HTMLSelectElement} */ (byId("language"));
    this.command = /** @type {HTMLSelectElement} */ (byId("command"));
    this.fields = options.map((option) => {
      const control = controlFor(option);
      control.name = option.name;
      const label = make("label", `${option.wide ? "wide" : ""} ${option.rare ? "rare" : ""}`, option.label, control);
      return { option, control, label };
    });
    byId("options").append(...this.fields.map((field) => field.label));
    this.editor = new Editor(byId("editor"), "", changed);
    for (const element of [this.language, this.command, byId("options")]) {
      element.addEventListener("change", () => this.adapt());
      element.addEventListener("change", changed);
    }
    byId("options").addEventListener("input", changed);
    byId("all").addEventListener("change", () => this.adapt());
    this.adapt();
  }

  /** Shows only the options that the command takes for the language. */
  adapt() {
    const engine = this.fields.find((field) => field.option.name === "engine")?.control.value ?? "";
    for (const { option, control, label } of this.fields) {
      label.hidden =
        !option.commands.includes(this.command.value) ||
        option.languages?.includes(this.language.value) === false ||
        (this.command.value === "check" && option.engines?.includes(engine) === false);
      label.classList.toggle("given", control.value !== "");
      if (control instanceof HTMLTextAreaElement)
        control.rows = Math.min(control.value.trimEnd().split("\n").length, 5);
    }
    byId("options").classList.toggle("all", /** @type {HTMLInputElement} */ (byId("all")).checked);
    byId("more").hidden = !this.fields.some(({ option, label }) => option.rare && !label.hidden);
    this.editor.highlightAs(this.language.value);
  }

  /** @returns {Job} */
  get job() {
    const given = this.fields.filter(({ control, label }) => control.value !== "" && !label.hidden);
    return {
      command: this.command.value,
      language: this.language.value,
      source: this.editor.text,
      options: Object.fromEntries(given.map(({ control }) => [control.name, control.value])),
    };
  }

  /** A job may come from a link, so a choice that the form lacks gives way to the default. */
  set job(job) {
    /** @param {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control @param {string} value */
    const fill = (control, value) => {
      control.value = value;
      if (control instanceof HTMLSelectElement && control.selectedIndex < 0) control.selectedIndex = 0;
    };
    fill(this.command, job.command);
    fill(this.language, job.language);
    this.fields.forEach(({ control }) => fill(control, job.options[control.name] ?? ""));
    this.adapt();
    this.editor.text = job.source;
  }
}
