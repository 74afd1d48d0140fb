# Sourced by the launchers. Sets JAVA_HOME to a JDK 21 or newer and jdk_version to its major version, or exits.

use_jdk() {
  [ -x "$1/bin/javac" ] && [ -r "$1/release" ] || return 1
  jdk_version=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$1/release")
  [ "${jdk_version:-0}" -ge 21 ] || return 1
  export JAVA_HOME="$1"
}

find_jdk() {
  local javac home
  use_jdk "${JAVA_HOME:-}" && return
  if javac=$(command -v javac); then
    use_jdk "$(dirname "$(dirname "$(readlink -f "$javac")")")" && return
  fi
  for home in /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/jdk* /Library/Java/JavaVirtualMachines/*/Contents/Home \
    /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/*; do
    use_jdk "$home" && return
  done
  echo "Lamina needs a JDK 21 or newer, and found none. Install one (such as Temurin 21), or set JAVA_HOME to it." >&2
  exit 1
}

find_jdk
