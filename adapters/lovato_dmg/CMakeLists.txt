busbar_library(lovato_dmg USES common profile)
busbar_embed(busbar_lovato_dmg lovato_dmg_files dmg.yaml datalog/datalog.yaml events.yaml
             parameters.yaml)
