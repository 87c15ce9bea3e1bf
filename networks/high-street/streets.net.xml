<?xml version="1.0" encoding="UTF-8"?>

<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="250.00,200.00" convBoundary="0.00,0.00,970.00,400.00" origBoundary="-250.00,-200.00,720.00,200.00" projParameter="!"/>

    <edge id=":Market_0" function="internal">
        <lane id=":Market_0_0" index="0" speed="7.33" length="11.73" shape="248.40,210.40 248.05,206.55 247.00,203.80 245.25,202.15 242.80,201.60"/>
    </edge>
    <edge id=":Market_1" function="internal">
        <lane id=":Market_1_0" index="0" speed="11.11" length="20.80" shape="248.40,210.40 248.40,189.60"/>
    </edge>
    <edge id=":Market_2" function="internal">
        <lane id=":Market_2_0" index="0" speed="8.67" length="5.56" shape="248.40,210.40 248.95,205.15 249.06,204.89"/>
    </edge>
    <edge id=":Market_12" function="internal">
        <lane id=":Market_12_0" index="0" speed="8.67" length="11.29" shape="249.06,204.89 250.60,201.40 253.35,199.15 257.20,198.40"/>
    </edge>
    <edge id=":Market_3" function="internal">
        <lane id=":Market_3_0" index="0" speed="6.51" length="9.03" shape="257.20,204.80 254.75,205.15 253.00,206.20 251.95,207.95 251.60,210.40"/>
    </edge>
    <edge id=":Market_4" function="internal">
        <lane id=":Market_4_0" index="0" speed="13.89" length="14.83" shape="257.20,204.80 252.54,204.30 249.11,203.20 246.12,202.10 242.80,201.60"/>
    </edge>
    <edge id=":Market_5" function="internal">
        <lane id=":Market_5_0" index="0" speed="8.67" length="5.00" shape="257.20,201.60 253.35,200.85 252.52,200.17"/>
    </edge>
    <edge id=":Market_13" function="internal">
        <lane id=":Market_13_0" index="0" speed="8.67" length="11.85" shape="252.52,200.17 250.60,198.60 248.95,194.85 248.40,189.60"/>
    </edge>
    <edge id=":Market_6" function="internal">
        <lane id=":Market_6_0" index="0" speed="7.33" length="11.73" shape="251.60,189.60 251.95,193.45 253.00,196.20 254.75,197.85 257.20,198.40"/>
    </edge>
    <edge id=":Market_7" function="internal">
        <lane id=":Market_7_0" index="0" speed="11.11" length="20.80" shape="251.60,189.60 251.60,210.40"/>
    </edge>
    <edge id=":Market_8" function="internal">
        <lane id=":Market_8_0" index="0" speed="8.67" length="5.56" shape="251.60,189.60 251.05,194.85 250.94,195.11"/>
    </edge>
    <edge id=":Market_14" function="internal">
        <lane id=":Market_14_0" index="0" speed="8.67" length="11.29" shape="250.94,195.11 249.40,198.60 246.65,200.85 242.80,201.60"/>
    </edge>
    <edge id=":Market_9" function="internal">
        <lane id=":Market_9_0" index="0" speed="6.51" length="9.03" shape="242.80,195.20 245.25,194.85 247.00,193.80 248.05,192.05 248.40,189.60"/>
    </edge>
    <edge id=":Market_10" function="internal">
        <lane id=":Market_10_0" index="0" speed="13.89" length="14.83" shape="242.80,195.20 247.46,195.70 250.89,196.80 253.88,197.90 257.20,198.40"/>
    </edge>
    <edge id=":Market_11" function="internal">
        <lane id=":Market_11_0" index="0" speed="8.67" length="5.00" shape="242.80,198.40 246.65,199.15 247.48,199.83"/>
    </edge>
    <edge id=":Market_15" function="internal">
        <lane id=":Market_15_0" index="0" speed="8.67" length="11.85" shape="247.48,199.83 249.40,201.40 251.05,205.15 251.60,210.40"/>
    </edge>
    <edge id=":Mill_0" function="internal">
        <lane id=":Mill_0_0" index="0" speed="13.89" length="14.40" shape="777.20,201.60 762.80,201.60"/>
    </edge>
    <edge id=":Mill_1" function="internal">
        <lane id=":Mill_1_0" index="0" speed="6.51" length="9.03" shape="771.60,192.80 771.95,195.25 773.00,197.00 774.75,198.05 777.20,198.40"/>
    </edge>
    <edge id=":Mill_2" function="internal">
        <lane id=":Mill_2_0" index="0" speed="8.00" length="14.19" shape="771.60,192.80 771.05,196.65 769.40,199.40 766.65,201.05 762.80,201.60"/>
    </edge>
    <edge id=":Mill_3" function="internal">
        <lane id=":Mill_3_0" index="0" speed="6.51" length="9.03" shape="762.80,198.40 765.25,198.05 767.00,197.00 768.05,195.25 768.40,192.80"/>
    </edge>
    <edge id=":Mill_4" function="internal">
        <lane id=":Mill_4_0" index="0" speed="13.89" length="14.40" shape="762.80,198.40 777.20,198.40"/>
    </edge>
    <edge id=":Station_0" function="internal">
        <lane id=":Station_0_0" index="0" speed="6.51" length="9.03" shape="548.40,210.40 548.05,207.95 547.00,206.20 545.25,205.15 542.80,204.80"/>
    </edge>
    <edge id=":Station_1" function="internal">
        <lane id=":Station_1_0" index="0" speed="11.11" length="17.60" shape="548.40,210.40 548.40,192.80"/>
    </edge>
    <edge id=":Station_2" function="internal">
        <lane id=":Station_2_0" index="0" speed="8.67" length="5.56" shape="548.40,210.40 548.95,205.15 549.06,204.89"/>
    </edge>
    <edge id=":Station_13" function="internal">
        <lane id=":Station_13_0" index="0" speed="8.67" length="11.29" shape="549.06,204.89 550.60,201.40 553.35,199.15 557.20,198.40"/>
    </edge>
    <edge id=":Station_3" function="internal">
        <lane id=":Station_3_0" index="0" speed="7.33" length="11.73" shape="557.20,201.60 554.75,202.15 553.00,203.80 551.95,206.55 551.60,210.40"/>
    </edge>
    <edge id=":Station_4" function="internal">
        <lane id=":Station_4_0" index="0" speed="13.89" length="14.62" shape="557.20,201.60 553.88,202.10 550.89,203.20 547.46,204.30 542.80,204.80"/>
        <lane id=":Station_4_1" index="1" speed="13.89" length="14.62" shape="557.20,201.60 542.80,201.60"/>
    </edge>
    <edge id=":Station_6" function="internal">
        <lane id=":Station_6_0" index="0" speed="8.00" length="4.07" shape="557.20,201.60 553.35,201.05 553.20,200.96"/>
    </edge>
    <edge id=":Station_14" function="internal">
        <lane id=":Station_14_0" index="0" speed="8.00" length="10.13" shape="553.20,200.96 550.60,199.40 548.95,196.65 548.40,192.80"/>
    </edge>
    <edge id=":Station_7" function="internal">
        <lane id=":Station_7_0" index="0" speed="6.51" length="9.03" shape="551.60,192.80 551.95,195.25 553.00,197.00 554.75,198.05 557.20,198.40"/>
    </edge>
    <edge id=":Station_8" function="internal">
        <lane id=":Station_8_0" index="0" speed="11.11" length="17.60" shape="551.60,192.80 551.60,210.40"/>
    </edge>
    <edge id=":Station_9" function="internal">
        <lane id=":Station_9_0" index="0" speed="8.00" length="4.07" shape="551.60,192.80 551.05,196.65 550.96,196.80"/>
    </edge>
    <edge id=":Station_15" function="internal">
        <lane id=":Station_15_0" index="0" speed="8.00" length="10.13" shape="550.96,196.80 549.40,199.40 546.65,201.05 542.80,201.60"/>
    </edge>
    <edge id=":Station_10" function="internal">
        <lane id=":Station_10_0" index="0" speed="6.51" length="9.03" shape="542.80,198.40 545.25,198.05 547.00,197.00 548.05,195.25 548.40,192.80"/>
    </edge>
    <edge id=":Station_11" function="internal">
        <lane id=":Station_11_0" index="0" speed="13.89" length="14.40" shape="542.80,198.40 557.20,198.40"/>
    </edge>
    <edge id=":Station_12" function="internal">
        <lane id=":Station_12_0" index="0" speed="8.67" length="3.71" shape="542.80,198.40 546.44,199.11"/>
    </edge>
    <edge id=":Station_16" function="internal">
        <lane id=":Station_16_0" index="0" speed="8.67" length="13.14" shape="546.44,199.11 546.65,199.15 549.40,201.40 551.05,205.15 551.60,210.40"/>
    </edge>

    <edge id="Bridge-Market" from="Bridge" to="Market" name="Bridge Street" priority="1">
        <lane id="Bridge-Market_0" index="0" speed="11.11" length="189.60" shape="251.60,0.00 251.60,189.60"/>
    </edge>
    <edge id="Church-Market" from="Church" to="Market" name="Church Street" priority="1">
        <lane id="Church-Market_0" index="0" speed="11.11" length="189.60" shape="248.40,400.00 248.40,210.40"/>
    </edge>
    <edge id="Depot-Station" from="Depot" to="Station" name="Depot Road" priority="1">
        <lane id="Depot-Station_0" index="0" speed="11.11" length="192.80" shape="551.60,0.00 551.60,192.80"/>
    </edge>
    <edge id="East-Mill" from="East" to="Mill" name="High Street" priority="2">
        <lane id="East-Mill_0" index="0" speed="13.89" length="192.80" shape="970.00,201.60 777.20,201.60"/>
    </edge>
    <edge id="Farm-Mill" from="Farm" to="Mill" name="Mill Lane" priority="1">
        <lane id="Farm-Mill_0" index="0" speed="8.33" length="192.80" shape="771.60,0.00 771.60,192.80"/>
    </edge>
    <edge id="Market-Bridge" from="Market" to="Bridge" name="Bridge Street" priority="1">
        <lane id="Market-Bridge_0" index="0" speed="11.11" length="189.60" shape="248.40,189.60 248.40,0.00"/>
    </edge>
    <edge id="Market-Church" from="Market" to="Church" name="Church Street" priority="1">
        <lane id="Market-Church_0" index="0" speed="11.11" length="189.60" shape="251.60,210.40 251.60,400.00"/>
    </edge>
    <edge id="Market-Station" from="Market" to="Station" name="High Street" priority="2">
        <lane id="Market-Station_0" index="0" speed="13.89" length="285.60" shape="257.20,198.40 542.80,198.40"/>
    </edge>
    <edge id="Market-West" from="Market" to="West" name="High Street" priority="2">
        <lane id="Market-West_0" index="0" speed="13.89" length="242.80" shape="242.80,201.60 0.00,201.60"/>
    </edge>
    <edge id="Mill-East" from="Mill" to="East" name="High Street" priority="2">
        <lane id="Mill-East_0" index="0" speed="13.89" length="192.80" shape="777.20,198.40 970.00,198.40"/>
    </edge>
    <edge id="Mill-Farm" from="Mill" to="Farm" name="Mill Lane" priority="1">
        <lane id="Mill-Farm_0" index="0" speed="8.33" length="192.80" shape="768.40,192.80 768.40,0.00"/>
    </edge>
    <edge id="Mill-Station" from="Mill" to="Station" name="High Street" priority="2">
        <lane id="Mill-Station_0" index="0" speed="13.89" length="205.60" shape="762.80,201.60 557.20,201.60"/>
    </edge>
    <edge id="Park-Station" from="Park" to="Station" name="Park Road" priority="1">
        <lane id="Park-Station_0" index="0" speed="11.11" length="189.60" shape="548.40,400.00 548.40,210.40"/>
    </edge>
    <edge id="Station-Depot" from="Station" to="Depot" name="Depot Road" priority="1">
        <lane id="Station-Depot_0" index="0" speed="11.11" length="192.80" shape="548.40,192.80 548.40,0.00"/>
    </edge>
    <edge id="Station-Market" from="Station" to="Market" name="High Street" priority="2">
        <lane id="Station-Market_0" index="0" speed="13.89" length="285.60" shape="542.80,204.80 257.20,204.80"/>
        <lane id="Station-Market_1" index="1" speed="13.89" length="285.60" shape="542.80,201.60 257.20,201.60"/>
    </edge>
    <edge id="Station-Mill" from="Station" to="Mill" name="High Street" priority="2">
        <lane id="Station-Mill_0" index="0" speed="13.89" length="205.60" shape="557.20,198.40 762.80,198.40"/>
    </edge>
    <edge id="Station-Park" from="Station" to="Park" name="Park Road" priority="1">
        <lane id="Station-Park_0" index="0" speed="11.11" length="189.60" shape="551.60,210.40 551.60,400.00"/>
    </edge>
    <edge id="West-Market" from="West" to="Market" name="High Street" priority="2">
        <lane id="West-Market_0" index="0" speed="13.89" length="242.80" shape="0.00,195.20 242.80,195.20"/>
        <lane id="West-Market_1" index="1" speed="13.89" length="242.80" shape="0.00,198.40 242.80,198.40"/>
    </edge>

    <tlLogic id="Market" type="static" programID="0" offset="0">
        <phase duration="30" state="rrrGGgrrrGGg"/>
        <phase duration="3"  state="rrryygrrryyg"/>
        <phase duration="8"  state="rrrrrGrrrrrG"/>
        <phase duration="3"  state="rrrrryrrrrry"/>
        <phase duration="23" state="GGgrrrGGgrrr"/>
        <phase duration="3"  state="yyyrrryyyrrr"/>
    </tlLogic>
    <tlLogic id="Station" type="static" programID="0" offset="22">
        <phase duration="42" state="rrrGGGgrrrGGg"/>
        <phase duration="3"  state="rrryyyyrrryyy"/>
        <phase duration="22" state="GGgrrrrGGgrrr"/>
        <phase duration="3"  state="yyyrrrryyyrrr"/>
    </tlLogic>

    <junction id="Bridge" type="dead_end" x="250.00" y="0.00" incLanes="Market-Bridge_0" intLanes="" shape="250.00,0.00 246.80,0.00 250.00,0.00"/>
    <junction id="Church" type="dead_end" x="250.00" y="400.00" incLanes="Market-Church_0" intLanes="" shape="250.00,400.00 253.20,400.00 250.00,400.00"/>
    <junction id="Depot" type="dead_end" x="550.00" y="0.00" incLanes="Station-Depot_0" intLanes="" shape="550.00,0.00 546.80,0.00 550.00,0.00"/>
    <junction id="East" type="dead_end" x="970.00" y="200.00" incLanes="Mill-East_0" intLanes="" shape="970.00,200.00 970.00,196.80 970.00,200.00"/>
    <junction id="Farm" type="dead_end" x="770.00" y="0.00" incLanes="Mill-Farm_0" intLanes="" shape="770.00,0.00 766.80,0.00 770.00,0.00"/>
    <junction id="Market" type="traffic_light" x="250.00" y="200.00" incLanes="Church-Market_0 Station-Market_0 Station-Market_1 Bridge-Market_0 West-Market_0 West-Market_1" intLanes=":Market_0_0 :Market_1_0 :Market_12_0 :Market_3_0 :Market_4_0 :Market_13_0 :Market_6_0 :Market_7_0 :Market_14_0 :Market_9_0 :Market_10_0 :Market_15_0" shape="246.80,210.40 253.20,210.40 253.64,208.18 254.20,207.40 254.98,206.84 255.98,206.51 257.20,206.40 257.20,196.80 254.98,196.00 254.20,195.00 253.64,193.60 253.31,191.80 253.20,189.60 246.80,189.60 246.36,191.82 245.80,192.60 245.02,193.16 244.02,193.49 242.80,193.60 242.80,203.20 245.02,204.00 245.80,205.00 246.36,206.40 246.69,208.20">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110011110000" foes="110011110000" cont="1"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000100000100" foes="100110000111" cont="0"/>
        <request index="5"  response="011100000100" foes="011110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110011" foes="110000110011" cont="1"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000100000100" foes="000111100110" cont="0"/>
        <request index="11" response="000100011100" foes="000110011110" cont="1"/>
    </junction>
    <junction id="Mill" type="priority" x="770.00" y="200.00" incLanes="East-Mill_0 Farm-Mill_0 Station-Mill_0" intLanes=":Mill_0_0 :Mill_1_0 :Mill_2_0 :Mill_3_0 :Mill_4_0" shape="777.20,203.20 777.20,196.80 774.98,196.36 774.20,195.80 773.64,195.02 773.31,194.02 773.20,192.80 766.80,192.80 766.36,195.02 765.80,195.80 765.02,196.36 764.02,196.69 762.80,196.80 762.80,203.20">
        <request index="0" response="00000" foes="00100" cont="0"/>
        <request index="1" response="10000" foes="10000" cont="0"/>
        <request index="2" response="10001" foes="10001" cont="0"/>
        <request index="3" response="00000" foes="00000" cont="0"/>
        <request index="4" response="00000" foes="00110" cont="0"/>
    </junction>
    <junction id="Park" type="dead_end" x="550.00" y="400.00" incLanes="Station-Park_0" intLanes="" shape="550.00,400.00 553.20,400.00 550.00,400.00"/>
    <junction id="Station" type="traffic_light" x="550.00" y="200.00" incLanes="Park-Station_0 Mill-Station_0 Depot-Station_0 Market-Station_0" intLanes=":Station_0_0 :Station_1_0 :Station_13_0 :Station_3_0 :Station_4_0 :Station_4_1 :Station_14_0 :Station_7_0 :Station_8_0 :Station_15_0 :Station_10_0 :Station_11_0 :Station_16_0" shape="546.80,210.40 553.20,210.40 553.31,208.20 553.64,206.40 554.20,205.00 554.98,204.00 555.98,203.40 557.20,203.20 557.20,196.80 554.98,196.36 554.20,195.80 553.64,195.02 553.31,194.02 553.20,192.80 546.80,192.80 546.36,195.02 545.80,195.80 545.02,196.36 544.02,196.69 542.80,196.80 542.80,206.40 545.02,206.84 545.80,207.40 546.36,208.18 546.69,209.18">
        <request index="0"  response="0000000110000" foes="0000000110000" cont="0"/>
        <request index="1"  response="1110001110000" foes="1111001110000" cont="0"/>
        <request index="2"  response="1100111110000" foes="1101111110000" cont="1"/>
        <request index="3"  response="0000000000000" foes="1000100000000" cont="0"/>
        <request index="4"  response="0000000000100" foes="1001100000111" cont="0"/>
        <request index="5"  response="0001000000100" foes="1001100000111" cont="0"/>
        <request index="6"  response="0111000000100" foes="1111100000110" cont="1"/>
        <request index="7"  response="0100000000000" foes="0100000000100" cont="0"/>
        <request index="8"  response="1100001111000" foes="1100001111100" cont="0"/>
        <request index="9"  response="1100001110110" foes="1100001110110" cont="1"/>
        <request index="10" response="0000000000000" foes="0000001000010" cont="0"/>
        <request index="11" response="0001000000100" foes="0001111000110" cont="0"/>
        <request index="12" response="0001001111100" foes="0001101111110" cont="1"/>
    </junction>
    <junction id="West" type="dead_end" x="0.00" y="200.00" incLanes="Market-West_0" intLanes="" shape="0.00,200.00 0.00,203.20 0.00,200.00"/>

    <junction id=":Market_12_0" type="internal" x="249.06" y="204.89" incLanes=":Market_2_0 Bridge-Market_0" intLanes=":Market_4_0 :Market_5_0 :Market_6_0 :Market_7_0 :Market_10_0 :Market_11_0"/>
    <junction id=":Market_13_0" type="internal" x="252.52" y="200.17" incLanes=":Market_5_0 West-Market_0" intLanes=":Market_1_0 :Market_2_0 :Market_7_0 :Market_8_0 :Market_9_0 :Market_10_0"/>
    <junction id=":Market_14_0" type="internal" x="250.94" y="195.11" incLanes=":Market_8_0 Church-Market_0" intLanes=":Market_0_0 :Market_1_0 :Market_4_0 :Market_5_0 :Market_10_0 :Market_11_0"/>
    <junction id=":Market_15_0" type="internal" x="247.48" y="199.83" incLanes=":Market_11_0 Station-Market_0" intLanes=":Market_1_0 :Market_2_0 :Market_3_0 :Market_4_0 :Market_7_0 :Market_8_0"/>
    <junction id=":Station_13_0" type="internal" x="549.06" y="204.89" incLanes=":Station_2_0 Depot-Station_0" intLanes=":Station_4_0 :Station_4_1 :Station_6_0 :Station_7_0 :Station_8_0 :Station_11_0 :Station_12_0"/>
    <junction id=":Station_14_0" type="internal" x="553.20" y="200.96" incLanes=":Station_6_0 Market-Station_0" intLanes=":Station_1_0 :Station_2_0 :Station_8_0 :Station_9_0 :Station_10_0 :Station_11_0"/>
    <junction id=":Station_15_0" type="internal" x="550.96" y="196.80" incLanes=":Station_9_0 Park-Station_0" intLanes=":Station_0_0 :Station_1_0 :Station_4_0 :Station_4_1 :Station_6_0 :Station_11_0 :Station_12_0"/>
    <junction id=":Station_16_0" type="internal" x="546.44" y="199.11" incLanes=":Station_12_0 Mill-Station_0" intLanes=":Station_1_0 :Station_2_0 :Station_3_0 :Station_4_0 :Station_4_1 :Station_8_0 :Station_9_0"/>

    <connection from="Bridge-Market" to="Market-Station" fromLane="0" toLane="0" via=":Market_6_0" tl="Market" linkIndex="6" dir="r" state="o"/>
    <connection from="Bridge-Market" to="Market-Church" fromLane="0" toLane="0" via=":Market_7_0" tl="Market" linkIndex="7" dir="s" state="o"/>
    <connection from="Bridge-Market" to="Market-West" fromLane="0" toLane="0" via=":Market_8_0" tl="Market" linkIndex="8" dir="l" state="o"/>
    <connection from="Church-Market" to="Market-West" fromLane="0" toLane="0" via=":Market_0_0" tl="Market" linkIndex="0" dir="r" state="o"/>
    <connection from="Church-Market" to="Market-Bridge" fromLane="0" toLane="0" via=":Market_1_0" tl="Market" linkIndex="1" dir="s" state="o"/>
    <connection from="Church-Market" to="Market-Station" fromLane="0" toLane="0" via=":Market_2_0" tl="Market" linkIndex="2" dir="l" state="o"/>
    <connection from="Depot-Station" to="Station-Mill" fromLane="0" toLane="0" via=":Station_7_0" tl="Station" linkIndex="7" dir="r" state="o"/>
    <connection from="Depot-Station" to="Station-Park" fromLane="0" toLane="0" via=":Station_8_0" tl="Station" linkIndex="8" dir="s" state="o"/>
    <connection from="Depot-Station" to="Station-Market" fromLane="0" toLane="1" via=":Station_9_0" tl="Station" linkIndex="9" dir="l" state="o"/>
    <connection from="East-Mill" to="Mill-Station" fromLane="0" toLane="0" via=":Mill_0_0" dir="s" state="M"/>
    <connection from="Farm-Mill" to="Mill-East" fromLane="0" toLane="0" via=":Mill_1_0" dir="r" state="m"/>
    <connection from="Farm-Mill" to="Mill-Station" fromLane="0" toLane="0" via=":Mill_2_0" dir="l" state="m"/>
    <connection from="Market-Station" to="Station-Depot" fromLane="0" toLane="0" via=":Station_10_0" tl="Station" linkIndex="10" dir="r" state="O"/>
    <connection from="Market-Station" to="Station-Mill" fromLane="0" toLane="0" via=":Station_11_0" tl="Station" linkIndex="11" dir="s" state="O"/>
    <connection from="Market-Station" to="Station-Park" fromLane="0" toLane="0" via=":Station_12_0" tl="Station" linkIndex="12" dir="l" state="o"/>
    <connection from="Mill-Station" to="Station-Park" fromLane="0" toLane="0" via=":Station_3_0" tl="Station" linkIndex="3" dir="r" state="O"/>
    <connection from="Mill-Station" to="Station-Market" fromLane="0" toLane="0" via=":Station_4_0" tl="Station" linkIndex="4" dir="s" state="O"/>
    <connection from="Mill-Station" to="Station-Market" fromLane="0" toLane="1" via=":Station_4_1" tl="Station" linkIndex="5" dir="s" state="O"/>
    <connection from="Mill-Station" to="Station-Depot" fromLane="0" toLane="0" via=":Station_6_0" tl="Station" linkIndex="6" dir="l" state="o"/>
    <connection from="Park-Station" to="Station-Market" fromLane="0" toLane="0" via=":Station_0_0" tl="Station" linkIndex="0" dir="r" state="o"/>
    <connection from="Park-Station" to="Station-Depot" fromLane="0" toLane="0" via=":Station_1_0" tl="Station" linkIndex="1" dir="s" state="o"/>
    <connection from="Park-Station" to="Station-Mill" fromLane="0" toLane="0" via=":Station_2_0" tl="Station" linkIndex="2" dir="l" state="o"/>
    <connection from="Station-Market" to="Market-Church" fromLane="0" toLane="0" via=":Market_3_0" tl="Market" linkIndex="3" dir="r" state="O"/>
    <connection from="Station-Market" to="Market-West" fromLane="0" toLane="0" via=":Market_4_0" tl="Market" linkIndex="4" dir="s" state="O"/>
    <connection from="Station-Market" to="Market-Bridge" fromLane="1" toLane="0" via=":Market_5_0" tl="Market" linkIndex="5" dir="l" state="o"/>
    <connection from="Station-Mill" to="Mill-Farm" fromLane="0" toLane="0" via=":Mill_3_0" dir="r" state="M"/>
    <connection from="Station-Mill" to="Mill-East" fromLane="0" toLane="0" via=":Mill_4_0" dir="s" state="M"/>
    <connection from="West-Market" to="Market-Bridge" fromLane="0" toLane="0" via=":Market_9_0" tl="Market" linkIndex="9" dir="r" state="O"/>
    <connection from="West-Market" to="Market-Station" fromLane="0" toLane="0" via=":Market_10_0" tl="Market" linkIndex="10" dir="s" state="O"/>
    <connection from="West-Market" to="Market-Church" fromLane="1" toLane="0" via=":Market_11_0" tl="Market" linkIndex="11" dir="l" state="o"/>

    <connection from=":Market_0" to="Market-West" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Market_1" to="Market-Bridge" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Market_2" to="Market-Station" fromLane="0" toLane="0" via=":Market_12_0" dir="l" state="m"/>
    <connection from=":Market_12" to="Market-Station" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":Market_3" to="Market-Church" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Market_4" to="Market-West" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Market_5" to="Market-Bridge" fromLane="0" toLane="0" via=":Market_13_0" dir="l" state="m"/>
    <connection from=":Market_13" to="Market-Bridge" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":Market_6" to="Market-Station" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Market_7" to="Market-Church" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Market_8" to="Market-West" fromLane="0" toLane="0" via=":Market_14_0" dir="l" state="m"/>
    <connection from=":Market_14" to="Market-West" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":Market_9" to="Market-Bridge" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Market_10" to="Market-Station" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Market_11" to="Market-Church" fromLane="0" toLane="0" via=":Market_15_0" dir="l" state="m"/>
    <connection from=":Market_15" to="Market-Church" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":Mill_0" to="Mill-Station" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Mill_1" to="Mill-East" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Mill_2" to="Mill-Station" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":Mill_3" to="Mill-Farm" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Mill_4" to="Mill-East" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Station_0" to="Station-Market" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Station_1" to="Station-Depot" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Station_2" to="Station-Mill" fromLane="0" toLane="0" via=":Station_13_0" dir="l" state="m"/>
    <connection from=":Station_13" to="Station-Mill" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":Station_3" to="Station-Park" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Station_4" to="Station-Market" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Station_4" to="Station-Market" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":Station_6" to="Station-Depot" fromLane="0" toLane="0" via=":Station_14_0" dir="l" state="m"/>
    <connection from=":Station_14" to="Station-Depot" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":Station_7" to="Station-Mill" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Station_8" to="Station-Park" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Station_9" to="Station-Market" fromLane="0" toLane="1" via=":Station_15_0" dir="l" state="m"/>
    <connection from=":Station_15" to="Station-Market" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":Station_10" to="Station-Depot" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":Station_11" to="Station-Mill" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":Station_12" to="Station-Park" fromLane="0" toLane="0" via=":Station_16_0" dir="l" state="m"/>
    <connection from=":Station_16" to="Station-Park" fromLane="0" toLane="0" dir="l" state="M"/>

</net>
