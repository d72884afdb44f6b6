<?xml version="1.0" encoding="UTF-8"?>
<!-- Figure 1 of the paper: display ContentID1, and display or print ContentID2, without limit. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset o-ex:id="Asset-1">
      <o-ex:context><o-dd:uid>ContentID1</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:asset o-ex:id="Asset-2">
      <o-ex:context><o-dd:uid>ContentID2</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-ex:asset o-ex:idref="Asset-1"/>
      <o-ex:asset o-ex:idref="Asset-2"/>
      <o-dd:display/>
    </o-ex:permission>
    <o-ex:permission>
      <o-ex:asset o-ex:idref="Asset-2"/>
      <o-dd:print/>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>
