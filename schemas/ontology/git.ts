import type { Vocabulary } from "./vocabulary.js"

export const git = {
  classes: {
    "code:Commit": "A git commit",
    "code:FileChange": "What one commit did to one file"
  },
  properties: {
    "code:commitHash": { from: ["code:Commit"], to: "string", about: "The whole hash" },
    "code:shortHash": { from: ["code:Commit"], to: "string", about: "Its first 7 characters" },
    "code:authorName": { from: ["code:Commit"], to: "string", about: "Who wrote the change" },
    "code:authorEmail": { from: ["code:Commit"], to: "string", about: "The author's address" },
    "code:authorDate": { from: ["code:Commit"], to: "dateTime", about: "When it was written" },
    "code:committerName": { from: ["code:Commit"], to: "string", about: "Who committed it" },
    "code:committerEmail": { from: ["code:Commit"], to: "string", about: "The committer's address" },
    "code:commitDate": { from: ["code:Commit"], to: "dateTime", about: "When it was committed" },
    "code:message": { from: ["code:Commit"], to: "string", about: "The whole message" },
    "code:parentCommit": { from: ["code:Commit"], to: ["code:Commit"], about: "A parent" },
    "code:isMerge": { from: ["code:Commit"], to: "boolean", about: "Only where true; a merge lists no changes" },
    "code:isShallowBoundary": {
      from: ["code:Commit"],
      to: "boolean",
      about: "Only where true; its parents are unknown, so it lists no changes"
    },
    "code:inRepository": { from: ["code:Commit"], to: "string", about: "The repository's absolute path" },
    "code:hasChange": { from: ["code:Commit"], to: ["code:FileChange"], about: "One for each file" },
    "code:changeType": { from: ["code:FileChange"], to: "string", about: "added, modified, deleted or renamed" },
    "code:oldFilePath": { from: ["code:FileChange"], to: "string", about: "The path before a rename" },
    "code:affectsModule": {
      from: ["code:FileChange"],
      to: ["code:Module"],
      about: "The loaded file, under today's name"
    },
    "code:hasCommit": { from: ["code:Project"], to: ["code:Commit"], about: "A commit of the project's repository" },
    "code:changesFunction": {
      from: ["code:Commit"],
      to: ["code:Function"],
      about: "A loaded function whose text it changed (needs symbols: true)"
    }
  }
} as const satisfies Vocabulary
