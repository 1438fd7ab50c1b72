openapi: 3.1.0
info:
  title: dotpitch
  version: "1"
  summary: Check, preview and print labels.
  description: >-
    The HTTP API of `dotpitch serve`. The token is needed if the server listens beyond loopback or was given
    --token-file. Later releases may add keys to any object.
  license: {name: Apache-2.0, identifier: Apache-2.0}
servers:
  - url: http://127.0.0.1:8631
security: [{}, {token: []}]

paths:
  /api/printers:
    get:
      operationId: listPrinters
      summary: List the printers, each with its state, stock and options.
      responses:
        "200":
          description: The printers, in the order of the server's flags.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Printer"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}

  /api/models:
    get:
      operationId: listModels
      summary: List the printer models.
      responses:
        "200":
          description: The models.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Model"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "429": {$ref: "#/components/responses/Busy"}
        "500": {$ref: "#/components/responses/Broken"}

  /api/templates:
    get:
      operationId: listTemplates
      summary: List the templates, and the pictures that they can use.
      responses:
        "200":
          description: The templates.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Template"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "429": {$ref: "#/components/responses/Busy"}
        "500": {$ref: "#/components/responses/Broken"}

  /api/template:
    post:
      operationId: storeTemplate
      summary: Store the body as a template, in place of any of that name.
      parameters:
        - {name: name, in: query, required: true, schema: {type: string}, description: "A name, never a path."}
      requestBody: {$ref: "#/components/requestBodies/Document"}
      responses:
        "201":
          description: It is stored.
          content:
            application/json:
              schema: {type: object, required: [name], properties: {name: {type: string}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422":
          description: The name or the template is refused, and nothing has changed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "429": {$ref: "#/components/responses/Busy"}
        "500": {$ref: "#/components/responses/Broken"}
        "507": {$ref: "#/components/responses/DiskFull"}

  /api/check:
    post:
      operationId: check
      summary: Say what a job would print, as `dotpitch check --json` does.
      parameters:
        - $ref: "#/components/parameters/Printer"
        - $ref: "#/components/parameters/Model"
        - $ref: "#/components/parameters/Copies"
        - $ref: "#/components/parameters/Options"
      requestBody: {$ref: "#/components/requestBodies/Document"}
      responses:
        "200":
          description: The report. `ok` is false if the job has faults.
          content: {application/json: {schema: {$ref: "#/components/schemas/Report"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422":
          description: An option's value is refused, so the job was not read.
          content: {application/json: {schema: {$ref: "#/components/schemas/Refusal"}}}
        "429": {$ref: "#/components/responses/Busy"}
        "500": {$ref: "#/components/responses/Broken"}
        "507": {$ref: "#/components/responses/DiskFull"}

  /api/preview:
    post:
      operationId: preview
      summary: Draw one label, dot for dot as it would print.
      parameters:
        - $ref: "#/components/parameters/Printer"
        - $ref: "#/components/parameters/Model"
        - {name: label, in: query, schema: {type: integer, minimum: 1, default: 1}, description: Copies are not counted.}
        - $ref: "#/components/parameters/Options"
      requestBody: {$ref: "#/components/requestBodies/Document"}
      responses:
        "200": {description: The label., content: {image/png: {}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "404": {$ref: "#/components/responses/NotFound"}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Faults"}
        "429": {$ref: "#/components/responses/Busy"}
        "500": {$ref: "#/components/responses/Broken"}
        "507": {$ref: "#/components/responses/DiskFull"}

  /api/print:
    post:
      operationId: print
      summary: Check a job, and queue it if it has no fault.
      parameters:
        - name: printer
          in: query
          schema: {type: string}
          description: It may be left out only if the server has one printer.
        - $ref: "#/components/parameters/Copies"
        - {name: title, in: query, schema: {type: string}, description: What lists of jobs call it.}
        - $ref: "#/components/parameters/Options"
        - name: Idempotency-Key
          in: header
          schema: {type: string, minLength: 1, maxLength: 255}
          description: A request that repeats a key gets the first one's id, and prints nothing.
      requestBody: {$ref: "#/components/requestBodies/Document"}
      responses:
        "202":
          description: The job is on the server's disk.
          headers:
            Location: {schema: {type: string}, description: Where its state can be read.}
          content:
            application/json:
              schema: {type: object, required: [id], properties: {id: {type: integer, minimum: 1}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409":
          description: The Idempotency-Key came with another job, printer or options before. Nothing is printed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "413": {$ref: "#/components/responses/TooLarge"}
        "422": {$ref: "#/components/responses/Faults"}
        "429": {$ref: "#/components/responses/Busy"}
        "500": {$ref: "#/components/responses/Broken"}
        "503":
          description: The printer is not accepting jobs, or the server is stopping.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
        "507": {$ref: "#/components/responses/DiskFull"}

  /api/job:
    get:
      operationId: getJob
      summary: Say how far a job is.
      parameters: [{$ref: "#/components/parameters/Id"}]
      responses:
        "200": {description: The job., content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "404": {$ref: "#/components/responses/NotFound"}

  /api/jobs:
    get:
      operationId: listJobs
      summary: List the latest 20 jobs.
      parameters:
        - {name: printer, in: query, schema: {type: string}, description: "Without it, those of all printers."}
      responses:
        "200":
          description: The jobs, the latest first.
          content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Job"}}}}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "404": {$ref: "#/components/responses/NotFound"}

  /api/cancel:
    post:
      operationId: cancelJob
      summary: Cancel a job. One that is being sent stops at the end of a label.
      parameters: [{$ref: "#/components/parameters/Id"}]
      responses:
        "200":
          description: The job. It is still `processing` if the printer has yet to take the rest of a label.
          content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "404": {$ref: "#/components/responses/NotFound"}
        "409":
          description: The job has already completed or failed.
          content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  /api/label:
    get:
      operationId: getLabel
      summary: Fetch a label that a preview printer has kept.
      parameters:
        - $ref: "#/components/parameters/Id"
        - {name: label, in: query, schema: {type: integer, minimum: 1, default: 1}, description: Copies are counted.}
      responses:
        "200": {description: The label., content: {image/png: {}}}
        "400": {$ref: "#/components/responses/BadRequest"}
        "401": {$ref: "#/components/responses/NoToken"}
        "403": {$ref: "#/components/responses/Foreign"}
        "404": {$ref: "#/components/responses/NotFound"}

components:
  securitySchemes:
    token: {type: http, scheme: bearer}

  parameters:
    Id: {name: id, in: query, required: true, schema: {type: integer, minimum: 1}}
    Printer:
      {name: printer, in: query, schema: {type: string}, description: "Without it or a model, the server's first."}
    Model: {name: model, in: query, schema: {type: string}, description: "A model's id, in place of a printer."}
    Copies: {name: copies, in: query, schema: {type: integer, minimum: 1, maximum: 9999, default: 1}}
    Options:
      name: options
      in: query
      style: form
      explode: true
      schema: {type: object, additionalProperties: {type: string}}
      example: {media: 4x3in, Darkness: "20", template: shelf}
      description: Any job options, each as a parameter of its own. A name that is no option gets 400.

  requestBodies:
    Document:
      required: true
      description: The file itself, not a form. Its format is told by its content, whatever the Content-Type.
      content: {application/octet-stream: {}}

  responses:
    BadRequest:
      description: The query or a header is wrong.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    NoToken:
      description: The token is missing or wrong.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Foreign:
      description: The Origin or the Host is foreign.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    NotFound:
      description: There is no such printer, model, job or label.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    TooLarge:
      description: The body is over 64 MiB, or a job for a preview printer is over 1000 labels.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Faults:
      description: The job or an option has faults. Nothing is printed.
      content: {application/json: {schema: {$ref: "#/components/schemas/Refusal"}}}
    Busy:
      description: Too many jobs are being drawn, or are waiting for the printer.
      headers:
        Retry-After: {schema: {type: integer}}
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    Broken:
      description: A filter crashed or ran out of time on this request. Nothing is printed.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
    DiskFull:
      description: The server cannot write to its state folder. Nothing is printed.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}

  schemas:
    Error:
      type: object
      required: [error]
      properties:
        error: {type: string, minLength: 1, description: The cause and the cure.}

    Refusal:
      allOf:
        - $ref: "#/components/schemas/Error"
        - $ref: "#/components/schemas/Report"
        - properties: {ok: {const: false}, faults: {minItems: 1}}

    Job:
      type: object
      required: [id, state, message, warnings, labels, total, printer, title, created]
      properties:
        id: {type: integer}
        state:
          enum: [incoming, held, pending, processing, completed, canceled, failed]
          description: The last three are final. Only a job that came by IPP can be incoming.
        message: {type: string, description: "Why it has failed or is waiting, or else empty."}
        warnings: {type: array, items: {type: string}}
        labels: {type: integer, description: "The labels sent to the printer so far, with copies."}
        total: {type: integer, description: "All its labels, with copies; 0 while they are not known."}
        printer: {type: string}
        title: {type: string}
        created: {type: integer, description: Unix time.}

    Printer:
      type: object
      required: [name, kind, model, description, dpi, state, message, reasons, jobs, uri, settings, media, stock, options]
      properties:
        name: {type: string}
        kind: {enum: [device, preview, queue]}
        model: {type: string, description: "Its model's id; empty for a queue of CUPS."}
        description: {type: string}
        dpi: {type: number}
        state: {enum: [idle, processing, stopped]}
        message: {type: string, description: "Its trouble and the cure, or else empty."}
        reasons: {type: array, items: {type: string}, description: "IPP's keywords, such as media-empty-error."}
        jobs: {type: integer, description: Those that have not ended.}
        uri: {type: string, description: Its IPP address.}
        settings: {type: string, description: The path of the page that sets its defaults.}
        media: {type: string, description: The name of the stock that is loaded.}
        stock: {type: array, items: {$ref: "#/components/schemas/Stock"}}
        options: {type: array, items: {$ref: "#/components/schemas/Option"}}

    Model:
      type: object
      required: [id, name, language, dpi, media, stock]
      properties:
        id: {type: string}
        name: {type: string}
        language: {type: string}
        dpi: {type: number}
        media: {type: string, description: The name of its usual stock.}
        stock: {type: array, items: {$ref: "#/components/schemas/Stock"}}

    Stock:
      type: object
      required: [name, text, width_mm, length_mm, continuous]
      properties:
        name: {type: string, description: A value for media=.}
        text: {type: string}
        width_mm: {type: number}
        length_mm: {type: number}
        continuous: {type: boolean}

    Option:
      type: object
      required: [name, text, default, custom, choices]
      properties:
        name: {type: string}
        text: {type: string}
        default: {type: string}
        custom: {type: boolean, description: It also takes values that are not among its choices.}
        choices:
          type: array
          items: {type: object, required: [name, text], properties: {name: {type: string}, text: {type: string}}}

    Template:
      type: object
      required: [name, kind, fields, serial]
      properties:
        name: {type: string}
        kind: {enum: [text, pdf, picture]}
        fields: {type: array, items: {type: string}, description: The columns that it needs.}
        serial: {type: boolean, description: It needs serial=FIRST..LAST.}

    Report:
      type: object
      description: The report of `dotpitch check --json`, which the manual's page on the command describes.
      required: [symbols, drawn, faults, warnings, notes, parts, left_out, labels, ready_made, ok]
      properties:
        symbols:
          type: array
          items:
            type: object
            required: [page, type, data, module_dots, module_mm]
            properties:
              page: {type: integer}
              row: {type: integer}
              type: {type: string}
              data: {type: string}
              module_dots: {type: integer}
              module_mm: {type: number}
        drawn:
          type: array
          items:
            type: object
            required: [page, kind, snapped, at_risk]
            properties: {page: {type: integer}, kind: {type: string}, snapped: {type: boolean}, at_risk: {type: boolean}}
        faults: {type: array, items: {$ref: "#/components/schemas/Message"}}
        warnings: {type: array, items: {$ref: "#/components/schemas/Message"}}
        notes: {type: array, items: {$ref: "#/components/schemas/Message"}}
        parts: {type: array, items: {$ref: "#/components/schemas/Piece"}}
        left_out: {type: array, items: {$ref: "#/components/schemas/Piece"}}
        labels: {type: integer, description: Copies are not counted.}
        rows: {type: integer}
        ready_made: {type: boolean}
        ok: {type: boolean}

    Message:
      type: object
      required: [page, message]
      properties: {page: {type: integer}, row: {type: integer}, directive: {type: string}, message: {type: string}}

    Piece:
      type: object
      required: [page, box]
      properties:
        page: {type: integer}
        box: {type: array, items: {type: number}, minItems: 4, maxItems: 4, description: "Left, top, right and bottom in mm."}
