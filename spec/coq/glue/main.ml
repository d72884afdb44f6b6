(* Runs the extracted checker on each file, and prints one line for it. Not verified. *)

module C = Checker

let contents (path : string) : string =
  let channel = if path = "-" then stdin else open_in_bin path and buffer = Buffer.create 65536 in
  Fun.protect ~finally:(fun () -> close_in_noerr channel) (fun () ->
      try while true do Buffer.add_channel buffer channel 65536 done with End_of_file -> ());
  Buffer.contents buffer

let word : C.verdict -> string = function
  | Equivalent -> "equivalent"
  | Wider -> "wider"
  | Narrower -> "narrower"
  | Incomparable -> "incomparable"

(* What was found, and the last word of the line. *)
let judge (path : string) : string * string =
  try
    match Decode.certificate (Json.parse (contents path)) with
    | _, Some key -> ("the key `" ^ key ^ "` is not known", "unsupported")
    | certificate, None -> (
        match C.certify Values.read certificate with
        | Certified verdict -> (word verdict, "certified")
        | Rejected -> ("a condition does not hold", "rejected")
        | Unsupported -> ("part of it is beyond this checker", "unsupported"))
  with
  | Json.Malformed cause | Sys_error cause -> (cause, "rejected")
  | Stack_overflow | Out_of_memory -> ("it is too large", "unsupported")

let is_certified (path : string) : bool =
  let found, outcome = judge path in
  print_endline (String.map (fun c -> if c < ' ' then '?' else c) (String.concat ": " [ path; found; outcome ]));
  outcome = "certified"

let () =
  let paths = List.tl (Array.to_list Sys.argv) in
  exit (if List.fold_left (fun all path -> is_certified path && all) true paths then 0 else 1)
