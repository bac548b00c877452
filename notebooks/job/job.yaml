# An example. Its site, loads and rules are assumed, and are not for design.
# Edit a value, then run:  calclib build

title:  # for every title block
  project: Mill Lane Bridge
  job_number: "2417"

data:  # for each calculation that has an input of that name
  span: 31 m
  girders: 3
  slab_width: 2.7 m  # the spacing of the girders
  girder_depth: 2.7 m
  slab_thickness: 0.25 m
  end_projection: 0.4 m
  fck_girder: 50 MPa
  fck_slab: 35 MPa
  fck_sub: 35 MPa
  bar_strength: 500 MPa
  steel_strength: 355 MPa
  unit_weight: 25 kN/m3
  soil_weight: 20 kN/m3
  phi_fill: 32 deg
  base_friction: 0.5
  bearing_allow: 350 kPa
  pile_capacity: 1500 kN
  surcharge: 24 kPa
  temperature_range: 25 degC

calcs:  # in the package's order. They run in the order of their links
  basis:
    template: basis.ipynb

  girder:
    template: girder_stress
    inputs:
      special_vehicle: true
      cables:
        - {strands: 19, y_mid: 0.16 m, y_anchor: 0.55 m, curve_length: 7 m, age: 28 days}
        - {strands: 19, y_mid: 0.40 m, y_anchor: 1.00 m, curve_length: 10 m, age: 10 days}
        - {strands: 17, y_mid: 0.64 m, y_anchor: 1.45 m, curve_length: 12 m, age: 28 days}
      deck_age: 35 days
      jacking_ratio: 0.765
      jack_length: 0.6 m
      link_zones:
        - {x: 0 m, bar: 12 mm, legs: 2, spacing: 200 mm, joint_steel: 6000 mm2/m}
        - {x: 8.64 m, bar: 12 mm, legs: 2, spacing: 250 mm, joint_steel: 3000 mm2/m}
      torsion_bars: 4021 mm2  # twenty of 16 mm
      slab_bar: 16 mm
      slab_bar_spacing: 150 mm

  lifting:
    template: girder_lifting
    inputs:
      inputs_from: girder  # its section, its prestress and its camber
      loop_distance: 1.2 m

  end_block:
    template: end_block
    inputs:
      inputs_from: girder
      anchor: cast
      plate_width: 310 mm
      vertical_steel: 2010 mm2
      horizontal_steel: 3140 mm2
      spalling_steel: 750 mm2
      vertical_links: 3217 mm2/m  # two legs of 16 mm at 125 mm

  bearing:
    template: bearing.ipynb
    inputs:  # 'calclib offers girder' lists the names
      G_o: reaction_dead_1 from girder
      G_i: reaction_dead_2 from girder
      S_o: reaction_surfacing_1 from girder
      S_i: reaction_surfacing_2 from girder
      Q_o: reaction_traffic_1 from girder
      Q_i: reaction_traffic_2 from girder
      P_o: reaction_special_1 from girder
      P_i: reaction_special_2 from girder
      theta_G: rotation_permanent_1 from girder
      theta_Q: rotation_traffic_1 from girder
      theta_P: rotation_special_1 from girder
      u_G: movement_permanent_1 from girder
      u_T: movement_temperature_1 from girder

  abutment:
    template: abutment.ipynb
    inputs:
      R_G: support_dead from girder
      R_S: support_surfacing from girder
      R_Q: support_traffic from girder
      R_P: support_special from girder
      H_b: from bearing
      H_T: from bearing

  piles:
    template: piles.ipynb
    inputs:
      N_sls: from abutment
      M_sls: from abutment
      B: from abutment
      toe: from abutment
      W: from abutment
      pressure_factor: from abutment

  jacking_beam:
    template: jacking_beam.ipynb
    inputs:
      G_o: reaction_dead_1 from girder
      G_i: reaction_dead_2 from girder
      S_o: reaction_surfacing_1 from girder
      S_i: reaction_surfacing_2 from girder

  members:
    template: members.ipynb

  # A PDF of your own is bound in its place, as in:
  # boreholes: {document: boreholes.pdf, title: Borehole logs}
