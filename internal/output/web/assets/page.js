"use strict";
/* global byId, showResult, Listing */

{
  /** @type {{result: Result, sources: Sources}} */
  const data = JSON.parse(byId("data").textContent ?? "");
  showResult(byId("view"), data.result, new Listing(data.sources));
}
