The libraries in lib/

Each is shipped unchanged, as its authors published it, with the licence and notice files that its jar holds. Its
sources are at the address given, and in its sources jar under the same Maven coordinates.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.name!library.artifactId} (${library.groupId}:${library.artifactId}:${library.version})
  ${entry.getValue()?join("; ")}
  ${library.url!"no address given"}
</#list>
