/** Sent with the reply to `initialize`, so this module imports nothing. Some clients cut it at 2,048 characters. */
export const instructions =
  "A persistent RDF graph of source code, git history and Ansible. Load with load_code, load_git_history or " +
  "load_ansible, then ask with sparql_query. What is loaded follows the disk."
