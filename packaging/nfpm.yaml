# "make deb" sets these variables, and installs into STAGE first.
name: agon
version: ${VERSION}
version_schema: none
arch: ${ARCH}
platform: linux
section: education
priority: optional
maintainer: ${MAINTAINER}
description: |-
  referees, bots and tournaments for programming courses
  Agon speaks the protocols of five course games: Austerity, Reversi, Hex,
  Dice and CSRobots. It runs students' bots confined, on one machine or many,
  ranks them, and serves practice games and a leaderboard.
depends:
  - systemd | systemd-standalone-sysusers | systemd-sysusers
  - init-system-helpers (>= 1.52)
suggests:
  - git
  - python3
contents:
  - src: ${STAGE}/usr
    dst: /usr
    type: tree
    expand: true
scripts:
  postinstall: postinst
  preremove: prerm
  postremove: postrm
