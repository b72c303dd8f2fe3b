# "make deb" sets these variables, and installs into STAGE first.
name: agon
version: ${VERSION}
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
contents:
  - src: ${STAGE}/usr
    dst: /usr
    type: tree
    expand: true
  - src: ${STAGE}/usr/share/agon/agon.env
    dst: /etc/agon/agon.env
    type: config|noreplace
    expand: true
    file_info:
      mode: 0600
scripts:
  postinstall: postinst
  preremove: prerm
  postremove: postrm
