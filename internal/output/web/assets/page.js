"use strict";
/* global byId, showResult */

{
  /** @type {{result: Result, sources: Sources}} */
  const data = JSON.parse(byId("data").textContent ?? "");
  showResult(byId("view"), data.result, data.sources);
}
