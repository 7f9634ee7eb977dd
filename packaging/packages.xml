<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes the npm packages and the self-contained archive from the release folder. `mvn package` runs it. -->
<project default="all">
  <property name="work" location="${target}/self-contained"/>
  <!-- What jdeps finds in the jar, less the desktop and SQL modules, which the libraries do without. TLS needs elliptic curves. -->
  <property name="modules" value="java.base,java.logging,java.management,java.naming,java.security.jgss,java.security.sasl,jdk.crypto.ec,jdk.net,jdk.unsupported"/>
  <property name="programs" value="bin/codex-bridge install.sh lib/find-java lib/train lib/launcher.js runtime/bin/* runtime/lib/jspawnhelper"/>

  <!-- The platform, as npm names it and as uname does. -->
  <condition property="npm.os" value="win32"><os family="windows"/></condition>
  <condition property="npm.os" value="darwin" else="linux"><os family="mac"/></condition>
  <condition property="npm.cpu" value="x64"><matches string="${os.arch}" pattern="amd64|x86_64"/></condition>
  <condition property="npm.cpu" value="arm64" else="${os.arch}"><os arch="aarch64"/></condition>
  <condition property="machine" value="x86_64"><equals arg1="${npm.cpu}" arg2="x64"/></condition>
  <condition property="machine" value="${npm.cpu}" else="${os.arch}"><os family="mac"/></condition>
  <condition property="system" value="windows" else="${npm.os}"><os family="windows"/></condition>

  <macrodef name="pack">
    <attribute name="tree"/>
    <attribute name="prefix"/>
    <attribute name="file"/>
    <element name="more" implicit="true" optional="true"/>
    <sequential>
      <delete file="@{file}" quiet="true"/>
      <tar destfile="@{file}" compression="gzip" longfile="posix">
        <more/>
        <tarfileset dir="@{tree}" prefix="@{prefix}" excludes="${programs}"/>
        <tarfileset dir="@{tree}" prefix="@{prefix}" includes="${programs}" filemode="755"/>
      </tar>
    </sequential>
  </macrodef>

  <macrodef name="npm">
    <attribute name="tree"/>
    <attribute name="suffix"/>
    <attribute name="bin"/>
    <attribute name="fields"/>
    <sequential>
      <echo file="${work}/package.json">{
  "name": "codex-bridge",
  "version": "${version}",
  "private": true,
  "type": "commonjs",
  "bin": { "codex-bridge": "@{bin}" },
  @{fields}
}
</echo>
      <pack tree="@{tree}" prefix="package" file="${target}/npm/codex-bridge-${version}@{suffix}.tgz">
        <tarfileset file="${work}/package.json" prefix="package"/>
      </pack>
    </sequential>
  </macrodef>

  <target name="choose-jdk" unless="runtime.jdk">
    <dirset id="installed" dir="/usr/lib/jvm" includes="*" erroronmissingdir="false"/>
    <pathconvert property="others" refid="installed" pathsep=" "/>
  </target>

  <target name="runtime" depends="choose-jdk">
    <property name="runtime.jdk" value="${java.home}"/>
    <property name="others" value=""/>
    <delete dir="${work}"/>
    <copy todir="${work}/tree"><fileset dir="${release}"/></copy>
    <exec executable="sh" os="Linux" output="${work}/chosen.properties" failonerror="true">
      <arg file="choose-jdk"/>
      <arg value="${runtime.jdk}"/>
      <arg line="${others}"/>
    </exec>
    <property file="${work}/chosen.properties" prefix="chosen"/>
    <property name="chosen.jdk" value="${runtime.jdk}"/>
    <condition property="needs" value="${system} on ${machine}, with ${chosen.libc} or later" else="${system} on ${machine}">
      <isset property="chosen.libc"/>
    </condition>
    <echo level="info" message="The self-contained packages need ${needs}."/>
    <echo file="${work}/tree/REQUIREMENTS.txt" message="This build has its own Java, and needs ${needs}.${line.separator}"/>

    <!-- strip-debug would also need objcopy, and take the line numbers out of stack traces. -->
    <exec executable="${chosen.jdk}/bin/jlink" failonerror="true">
      <arg line="--add-modules ${modules} --no-header-files --no-man-pages --output"/>
      <arg file="${work}/tree/runtime"/>
    </exec>
    <!-- Debian keeps the certificate authorities outside the JDK's modules. -->
    <delete file="${work}/tree/runtime/lib/security/cacerts"/>
    <copy file="${chosen.jdk}/lib/security/cacerts" todir="${work}/tree/runtime/lib/security"/>
  </target>

  <target name="all" depends="runtime">
    <property name="self-contained" location="${target}/codex-bridge-${version}-${system}-${machine}.tar.gz"/>
    <pack tree="${work}/tree" prefix="codex-bridge" file="${self-contained}"/>
    <checksum file="${self-contained}" algorithm="SHA-256" fileext=".sha256" format="MD5SUM" forceoverwrite="true"/>

    <delete dir="${target}/npm"/>
    <mkdir dir="${target}/npm"/>
    <npm tree="${release}" suffix="" bin="lib/launcher.js"
         fields='"description": "Runs the Codex CLI on any model provider. Needs Java 17 or later."'/>
    <!-- Where the platform is known to have a shell, no Node need stand in between. -->
    <condition property="entry" value="lib/launcher.js" else="bin/codex-bridge"><os family="windows"/></condition>
    <npm tree="${work}/tree" suffix="-${npm.os}-${npm.cpu}" bin="${entry}"
         fields='"os": ["${npm.os}"], "cpu": ["${npm.cpu}"], "description": "Runs the Codex CLI on any model provider. Needs ${needs}."'/>
    <delete dir="${work}"/>
  </target>
</project>
