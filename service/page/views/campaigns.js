// The list of campaigns.

import { el } from "../common/dom.js";
import { campaignName, count, duration, moment } from "../common/format.js";
import { badge, heading, pagedList, table } from "../common/widgets.js";
import { endedRuns } from "./campaign.js";

const COLUMNS = [
  {
    title: "Campaign",
    kind: "name",
    cell: (campaign) => el("a", { href: `#/campaigns/${campaign.id}` }, campaignName(campaign)),
  },
  { title: "State", cell: (campaign) => badge(campaign.state) },
  {
    title: "Runs ended",
    kind: "number",
    cell: (campaign) => `${count(endedRuns(campaign))} of ${count(campaign.total)}`,
  },
  { title: "Cells", kind: "number optional", cell: (campaign) => count(campaign.cells) },
  { title: "Took", kind: "number optional", cell: (campaign) => duration(campaign.created_at, campaign.finished_at) },
  { title: "Submitted", kind: "number optional", cell: (campaign) => moment(campaign.created_at) },
];

export async function campaignsView({ signal }) {
  const list = pagedList({
    path: "campaigns",
    limit: 25,
    render: (campaigns) => table("Campaigns", COLUMNS, campaigns),
    nothing: "There are no campaigns yet. Choose “Study” on a drawing or a job to start one.",
    signal,
  });
  await list.load({});
  return el("div", { class: "page stack" }, heading("Campaigns", "Parameter studies, newest first"), list.element);
}
