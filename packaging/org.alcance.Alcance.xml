<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-alcance">
    <comment>Alcance project</comment>
    <comment xml:lang="pt_BR">Projeto do Alcance</comment>
    <sub-class-of type="application/geopackage+sqlite3"/>
    <icon name="org.alcance.Alcance"/>
    <glob pattern="*.alcance" weight="80"/>
  </mime-type>
</mime-info>
