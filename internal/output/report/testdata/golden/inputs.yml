- content:
    - segment:
        - waypoint:
            action: follow
            constraint:
                format: acsl_expression
                value: \result == -7
            location:
                file_name: inputs.c
                line: 6
            type: function_return
    - segment:
        - waypoint:
            action: follow
            constraint:
                format: acsl_expression
                value: \result == 3
            location:
                column: 3
                file_name: inputs.c
                line: 7
            type: function_return
    - segment:
        - waypoint:
            action: follow
            constraint:
                format: acsl_expression
                value: \result == 1
            location:
                column: 30
                file_name: inputs.c
                line: 9
            type: function_return
    - segment:
        - waypoint:
            action: follow
            constraint:
                format: acsl_expression
                value: \result == 42
            location:
                file_name: inputs.c
                line: 9
            type: function_return
    - segment:
        - waypoint:
            action: follow
            location:
                file_name: inputs.c
                line: 9
            type: target
  entry_type: violation_sequence
  metadata:
    creation_time: …
    format_version: "2.0"
    producer:
        name: tenet
        version: "1.0"
    task:
        data_model: LP64
        input_file_hashes:
            inputs.c: 66e0722e4f78f84cc398f0b9f6a935b74ecd9547c0ed5abc16f690e7fc15fbb4
        input_files:
            - inputs.c
        language: C
        specification: CHECK( init(main()), LTL(G ! call(reach_error())) )
    uuid: …
