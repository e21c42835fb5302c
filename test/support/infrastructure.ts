/** A small Ansible project. */
export const infrastructure = `
  //- hosts.ini
  [web]
  web[01:02] http_port=80
  [db]
  db1:2222 ansible_host=10.0.0.5
  [site:children]
  web
  db
  [site:vars]
  http_port=1
  tier=site
  //- group_vars/web.yml
  tier: web
  secret: !vault |
    $ANSIBLE_VAULT;1.1;AES256
    6162636465
  //- site.yml
  - hosts: site:!db
    roles: [nginx, absent]
  - hosts: db
    tasks:
      - block:
          - name: Install postgres
            apt: name=postgresql
            with_items: [1]
        rescue:
          - local_action: debug msg=no
  //- roles/nginx/meta/main.yml
  dependencies: [common]
  //- roles/nginx/tasks/main.yml
  - name: Install nginx
    ansible.builtin.apt: { name: nginx }
  - template: { src: nginx.conf.j2, dest: /etc/nginx.conf }
    notify: web changed
  //- roles/nginx/handlers/main.yml
  - name: restart nginx
    listen: web changed
    service: name=nginx
  //- roles/nginx/templates/nginx.conf.j2
  listen {{ http_port }};
  //- roles/common/tasks/main.yml
  - ping:
`
