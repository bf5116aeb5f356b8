# The default routes. To run a changed copy: phage optimize IN --passes 'auto(routes="FILE")'
#
# The stages run in turn. Each row of a stage tries its passes, and the cheapest result goes on.
# small, large, long, longest, margin, lead, few, smallest, reach, minor, regroupings, cuts and
# narrowings are the options of auto. docs/routes.md lists the keys and the facts.

define:
  unitary: has_epsilon if postselect else not measurements
  # What the T gates cost, for each T gate that the rotations are likely to.
  t_share: original.t_count / (rotation_price * original.rotations)
  # A sample shows neither wires that start in 0, nor what ancillas and depth come to.
  ands_beat_reuse: >
    timed or start.cczs <= longest and
    (has_zeros or weighs_more_than_t or sample("ands") < (1 - margin) * sample("reuse"))
  # Deriving is slow, and does not catch up with a search of layers that is far ahead.
  layers_lead: quick_ands.ran and ands.price <= lead * quick_ands.price
  # Layers can hide from ands which Toffolis undo which. On a large circuit that is worth a second
  # run only if they left more than they took.
  without_layers: >
    layers.changed and (input.t_count <= large or 2 * layers.t_count > input.t_count)
  overlong: >
    not timed and
    (reuse.changed and layers.cczs > longest or plain_reuse.changed and input.cczs > longest)
  worth_merging: not overlong or sample("merge") < (1 - margin) * sample("reuse")
  loose_t: fewest_ands.t_count - and_price * fewest_ands.ands
  # Layers that are dense in Toffolis can lose almost any share of their T gates.
  gadgets_may_win: >
    timed or start.t_count <= small or has_policy and start.t_count <= large
    or layers.layered_toffolis > 0 and (unitary or layers.layered_toffolis <= large)
    or start.price - (1 - reach) * start.t_price < best.price
  narrowed: turns_left / (narrowings + 1)
  has_ands: fewest_ands.ands > 0 and not unitary
  deep: >
    input.t_depth + rotation_price * input.rotation_layers >
    2 * (original.t_depth + rotation_price * original.rotation_layers)
  # Twice the input's depth may be out of reach. The ancillas must then pay for themselves.
  shallow_enough: >
    result.t_depth <= 2 * original.t_depth or
    (wires + result.ancillas) * result.t_depth < (wires + start.ancillas) * start.t_depth

stages:
  # A measured program's unitary twin costs more at first, so the rest runs on both.
  - name: unmeasuring
    fork: true
    required: true
    routes:
      - {name: erasures, passes: erasures}

  # The user's identities may hide what later passes would find, so those run with and without.
  - name: identities
    fork: true
    routes:
      - {name: rewrite, passes: rewrite(outlook=rotations)}

  - name: simplifying
    when: input.rotations > 0
    required: true
    routes:
      - name: join
        passes: merge
        with: {objective: ccz}  # which leaves Toffolis whole
        keep: false
      - {name: simplify, from: join, when: has_epsilon, passes: simplify}

  - name: t_gates
    when: not has_epsilon or original.rotations == 0 or original.cczs > 0 or t_share >= minor
    time: 0.8 if original.rotations > 0 else 1
    with:
      twins: false
      # A projection may magnify an error, and approximate needs an ancilla.
      postselect: postselect and not has_epsilon
      measurements: measurements and not (has_epsilon and postselect)
      ancillas: ancillas_left - (1 if has_epsilon and start.rotations > 0 else 0)
    keep: capped or result.ancillas <= max(usual_ancillas, wires, start.ancillas)
    routes:
      # On a large netlist, or where the search has gained much, the later rows cannot catch up.
      - name: logic
        when:
          - start.cczs > 0 or start.t_count <= large
          - start.cczs <= long or netlist or timed
        passes: logic(smallest=$smallest)
        time: 0.7
        enough:
          - result.changed
          - netlist or result.ands < lead * (result.ands + result["ANDs saved"])
          - start.cczs > large if timed else start.t_count > large

      # Measured ANDs, after a search of the dense layers, and then without that search.
      - {name: layers, passes: layers, time: 0.2}
      - {name: reuse, from: layers, when: start.cczs > long, passes: reuse}
      - name: ands
        from: layers
        when: not reuse.changed or ands_beat_reuse
        passes: ands
        time: 0.1 if unitary else 0.6

      - name: quick_ands
        when:
          - without_layers
          - not timed and start.cczs <= long
          - layers.t_count <= lead * start.t_count
        passes: ands(deriving=0)
      - {name: plain_reuse, when: [without_layers, start.cczs > long], passes: reuse}
      - name: plain_ands
        when: [without_layers, not layers_lead, not plain_reuse.changed or ands_beat_reuse]
        passes: ands
        time: 0.3
      # With one ancilla, most Toffolis stay as they are, and those that undo others are measured.
      - name: narrow_ands
        from: layers
        when: [weighs_ancillas, ancillas_left > 1, not ands.changed or ands.ancillas > 1, ands.ran]
        passes: ands(deriving=0)
        with: {ancillas: 1}
        time: 0.2
      # The search again, for circuits that work in place or whose oracles are small.
      - name: small_logic
        when:
          - not logic.changed and not layers_lead and start.cczs <= large / 7
          - best.ands >= smallest / 2 and best.ands > best.and_bound
        passes: logic(deriving=0)
        time: 0.3
      # A row without passes names the cheapest of its sources.
      - name: fewest_ands
        from: [logic, reuse, ands, quick_ands, plain_reuse, plain_ands, small_logic]

      # A search for CCZs across Hadamards, and then an AND for each. Two ANDs are too few for it.
      - name: cczs
        when:
          - not unitary and not overlong
          - timed or fewest_ands.ands <= few or has_policy and start.t_count <= large
          - fewest_ands.ands > max(2, fewest_ands.and_bound)
        passes: gadgets
        with: {objective: ccz, postselect: false}
        time: 0.3
      - name: cczs_ands
        from: cczs
        when: [start.cczs > 0, start.cczs < fewest_ands.ands]
        passes: ands(deriving=0)
        time: 0.1

      # The T gates that belong to no AND. If nearly all do, the row gadgets does the same search.
      - name: loose_merge
        from: fewest_ands
        when:
          - not keeps_cczs and not overlong
          - start.price < input.price
          - loose_t >= fewest_reducible
          - unitary or input.t_count <= large or loose_t <= 0.9 * start.t_count
        passes: merge
      - name: loose_gadgets
        from: loose_merge
        when: gadgets_may_win or own_identities
        passes: gadgets(merge=none)
        with: &against_best {to_beat: best.price}
        time: 0.3
        # A search that is run for the sake of the user's identities counts only if they act.
        keep: &on_merit gadgets_may_win or result.own_hits > 0

      # The whole circuit as phase gadgets. Where there are no ANDs, functions may shorten it first.
      - {name: merge, when: worth_merging, passes: merge}
      - name: functions
        when: [merge.ran, not has_ands, not keeps_cczs]
        passes: functions
        time: 0.2
        keep: false
      - {name: functions_merge, from: functions, when: functions.changed, passes: merge}
      - name: gadgets
        from: [merge, functions_merge]
        when: gadgets_may_win or own_identities
        passes: gadgets(merge=none)
        with: *against_best
        time: 0.7 if unitary else 1
        keep: *on_merit
      - name: gadgets_in_place
        when: [keeps_cczs, gadgets.ran, not gadgets.fits]
        passes: gadgets
        with: {to_beat: best.price, ancillas: 0}

      # Without ancillas, what a search finds depends on how the gadgets are grouped into blocks.
      - name: regroup
        from: [merge, functions_merge]
        when:
          - unitary and not keeps_cczs and layers.layered_toffolis == 0
          - timed or start.t_count <= small and best.t_count < start.t_count
        repeat: regroupings
        passes: gadgets(merge=none, cuts=$cuts)
        with: {seed: seed + turns_left}
        time: 1 / turns_left

  - name: rotations
    when: original.rotations > 0
    required: true
    routes:
      - {name: phasing, passes: phasing}
      # Work on the T gates can scatter the rotations, so these are also taken by themselves.
      - name: phasing_alone
        from: [simplify, join]
        when: [t_share < 1, t_gates.changed or join.changed and not has_epsilon]
        passes: phasing
      # A smaller sum holds fewer ANDs, and leaves more rotations.
      - name: narrow_phasing
        when: [weighs_ancillas, phasing.changed]
        repeat: narrowings
        passes: phasing
        with: {ancillas: (phasing.ancillas - start.ancillas) * narrowed * narrowed}
        time: 1 / turns_left

  # The passes above spend two-qubit gates freely. A circuit that they left alone stays so.
  - name: cliffords
    when:
      - unitary and not has_epsilon and input.price < original.price
      - input.measurements + input.cczs == 0 and input.t_count + input.rotations <= large
    routes:
      - name: network
        passes: cliffords
        keep: result.t_depth <= max(start.t_depth, original.t_depth)

  - name: approximating
    when: has_epsilon and original.rotations > 0
    required: true
    routes:
      - {name: approximate, passes: approximate}

  # Gates that were side by side may have come to wait for one ancilla.
  - name: depth
    when:
      - input.ancillas > 0 and input.measurements > 0
      - original.cczs <= longest or timed
      - weighs_more_than_t or deep
    required: true
    routes:
      - name: spread
        passes: spread
        keep:
          - result.t_depth < start.t_depth and result.price <= start.price
          - result.price < start.price or deep and shallow_enough
