<?xml version="1.0" encoding="UTF-8"?>
<!-- For one subscriber and 30 days from the first use: 20 plays of either song, where a play of
     under 30 seconds is free, and two copies to a disc recorder. -->
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD"
    xmlns:oma-dd="http://www.openmobilealliance.com/oma-dd">
  <o-ex:context>
    <o-dd:version>2.0</o-dd:version>
    <o-dd:uid>urn:example:licence:album</o-dd:uid>
  </o-ex:context>
  <o-ex:agreement>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:song-a</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:asset>
      <o-ex:context><o-dd:uid>cid:song-b</o-dd:uid></o-ex:context>
    </o-ex:asset>
    <o-ex:permission>
      <o-ex:constraint>
        <o-dd:interval>P30D</o-dd:interval>
        <o-dd:individual>
          <o-ex:context><o-dd:uid>IMSI:001010000000001</o-dd:uid></o-ex:context>
        </o-dd:individual>
      </o-ex:constraint>
      <o-dd:play>
        <o-ex:constraint><oma-dd:timed-count oma-dd:timer="30">20</oma-dd:timed-count></o-ex:constraint>
      </o-dd:play>
      <oma-dd:export oma-dd:mode="copy">
        <o-ex:constraint>
          <o-dd:count>2</o-dd:count>
          <oma-dd:system>
            <o-ex:context><o-dd:uid>urn:example:system:disc-recorder</o-dd:uid></o-ex:context>
          </oma-dd:system>
        </o-ex:constraint>
      </oma-dd:export>
    </o-ex:permission>
  </o-ex:agreement>
</o-ex:rights>
