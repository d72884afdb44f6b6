(* Reads JSON. Not verified. *)

type t = Null | Bool of bool | Number of string | Text of string | List of t list | Object of (string * t) list

exception Malformed of string

let malformed (cause : string) : 'a = raise (Malformed cause)
let most_levels : int = 256

(* Appends UTF-16 code units as UTF-8. *)
let rec add_units (buffer : Buffer.t) (units : int list) : unit =
  match units with
  | [] -> ()
  | high :: low :: rest when high land 0xfc00 = 0xd800 && low land 0xfc00 = 0xdc00 ->
      add_units buffer ((0x10000 + ((high land 0x3ff) lsl 10) + (low land 0x3ff)) :: rest)
  | code :: rest when Uchar.is_valid code ->
      Buffer.add_utf_8_uchar buffer (Uchar.of_int code);
      add_units buffer rest
  | _ -> malformed "half of a surrogate pair stands alone"

let as_utf_8 (bytes : string) : string =
  let of_utf_16 (get : string -> int -> int) : string =
    let buffer = Buffer.create (String.length bytes) in
    add_units buffer (List.init (String.length bytes / 2) (fun index -> get bytes (2 * index)));
    Buffer.contents buffer
  in
  let begins (first : string) (mark : string) : bool =
    List.exists (fun prefix -> String.starts_with ~prefix bytes) [ first; mark ]
  in
  if begins "{\000" "\xff\xfe" then of_utf_16 String.get_uint16_le
  else if begins "\000{" "\xfe\xff" then of_utf_16 String.get_uint16_be
  else bytes

let number : Str.regexp = Str.regexp {|-?\(0\|[1-9][0-9]*\)\(\.[0-9]+\)?\([eE][-+]?[0-9]+\)?|}
let escaped_unit : Str.regexp = Str.regexp {|\\u[0-9a-fA-F][0-9a-fA-F][0-9a-fA-F][0-9a-fA-F]|}

let parse (bytes : string) : t =
  let text = as_utf_8 bytes in
  let at = ref (if String.starts_with ~prefix:"\xef\xbb\xbf" text then 3 else 0) in
  let fault (type a) () : a = malformed (Printf.sprintf "it is not JSON at byte %d" !at) in
  let peek () : char = if !at < String.length text then text.[!at] else '\000' in
  let skip_space () : unit = while String.contains " \t\r\n" (peek ()) do incr at done in
  let takes (word : string) : bool =
    skip_space ();
    let length = String.length word in
    !at + length <= String.length text && String.sub text !at length = word && (at := !at + length; true)
  in
  let rec units () : int list =
    if Str.string_match escaped_unit text !at then (
      let code = int_of_string ("0x" ^ String.sub text (!at + 2) 4) in
      at := !at + 6;
      code :: units ())
    else []
  in
  let rec rest_of_text (buffer : Buffer.t) : string =
    match peek () with
    | '"' -> incr at; Buffer.contents buffer
    | '\\' when Str.string_match escaped_unit text !at -> add_units buffer (units ()); rest_of_text buffer
    | '\\' -> (
        incr at;
        match String.index_opt {|"\/bfnrt|} (peek ()) with
        | Some index -> Buffer.add_char buffer "\"\\/\b\012\n\r\t".[index]; incr at; rest_of_text buffer
        | None -> fault ())
    | byte when byte < ' ' -> fault ()
    | byte -> Buffer.add_char buffer byte; incr at; rest_of_text buffer
  in
  let items (type a) (close : string) (item : unit -> a) : a list =
    let rec more (found : a list) : a list =
      let found = item () :: found in
      if takes "," then more found else if takes close then List.rev found else fault ()
    in
    if takes close then [] else more []
  in
  let rec value (level : int) () : t =
    if level > most_levels then malformed "it is nested too deeply"
    else if takes "\"" then Text (rest_of_text (Buffer.create 32))
    else if takes "{" then Object (items "}" (member (level + 1)))
    else if takes "[" then List (items "]" (value (level + 1)))
    else if takes "null" then Null
    else if takes "true" then Bool true
    else if takes "false" then Bool false
    else if Str.string_match number text !at then (at := Str.match_end (); Number (Str.matched_string text))
    else fault ()
  and member (level : int) () : string * t =
    let key = if takes "\"" then rest_of_text (Buffer.create 16) else fault () in
    if takes ":" then (key, value level ()) else fault ()
  in
  let whole = value 0 () in
  skip_space ();
  if !at = String.length text then whole else fault ()
