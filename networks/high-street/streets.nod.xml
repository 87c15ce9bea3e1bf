<nodes>
    <node id="West" x="-250" y="0"/>
    <node id="Market" x="0" y="0" type="traffic_light"/>
    <node id="Station" x="300" y="0" type="traffic_light"/>
    <node id="Mill" x="520" y="0" type="priority"/>
    <node id="East" x="720" y="0"/>
    <node id="Church" x="0" y="200"/>
    <node id="Bridge" x="0" y="-200"/>
    <node id="Park" x="300" y="200"/>
    <node id="Depot" x="300" y="-200"/>
    <node id="Farm" x="520" y="-200"/>
</nodes>
