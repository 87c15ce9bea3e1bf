<routes>
    <vType id="car" length="4.5" minGap="2"/>
    <vType id="lorry" vClass="truck"/>

    <route id="eastbound" edges="West-Market Market-Station Station-Mill Mill-East"/>
    <route id="westbound" edges="East-Mill Mill-Station Station-Market Market-West"/>
    <route id="to-church" edges="West-Market Market-Church"/>
    <route id="to-bridge" edges="East-Mill Mill-Station Station-Market Market-Bridge"/>
    <route id="southbound" edges="Church-Market Market-Bridge"/>
    <route id="northbound" edges="Bridge-Market Market-Church"/>
    <route id="from-church" edges="Church-Market Market-Station Station-Mill Mill-East"/>
    <route id="to-park" edges="West-Market Market-Station Station-Park"/>
    <route id="from-park" edges="Park-Station Station-Depot"/>
    <route id="from-farm" edges="Farm-Mill Mill-Station Station-Market Market-West"/>
    <route id="lorries" edges="Depot-Station Station-Mill Mill-East"/>

    <interval begin="7:30:00" end="7:50:00">
        <flow id="eastbound" route="eastbound" type="car" period="11" departLane="best" departSpeed="max"/>
        <flow id="westbound" route="westbound" type="car" period="13" departLane="best" departSpeed="max"/>
        <flow id="to-church" route="to-church" type="car" period="37" departLane="best" departSpeed="max"/>
        <flow id="to-bridge" route="to-bridge" type="car" period="53" departLane="best" departSpeed="max"/>
        <flow id="southbound" route="southbound" type="car" period="29" departLane="best" departSpeed="max"/>
        <flow id="northbound" route="northbound" type="car" period="31" departLane="best" departSpeed="max"/>
        <flow id="from-church" route="from-church" type="car" period="67" departLane="best" departSpeed="max"/>
        <flow id="to-park" route="to-park" type="car" period="83" departLane="best" departSpeed="max"/>
        <flow id="from-park" route="from-park" type="car" period="41" departLane="best" departSpeed="max"/>
        <flow id="from-farm" route="from-farm" type="car" period="59" departLane="best" departSpeed="max"/>
        <flow id="lorries" route="lorries" type="lorry" period="127" departLane="best" departSpeed="max"/>
    </interval>
</routes>
