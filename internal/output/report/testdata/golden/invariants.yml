- content:
    - invariant:
        format: c_expression
        location:
            column: 3
            file_name: twins.c
            function: main
            line: 3
        type: loop_invariant
        value: s == 4ULL * i
  entry_type: invariant_set
  metadata:
    creation_time: …
    format_version: "2.0"
    producer:
        name: tenet
        version: "1.0"
    task:
        data_model: ILP32
        input_file_hashes:
            twins.c: "0000000000000000000000000000000000000000000000000000000000000000"
        input_files:
            - twins.c
        language: C
        specification: CHECK( init(main()), LTL(G ! call(reach_error())) )
    uuid: …
