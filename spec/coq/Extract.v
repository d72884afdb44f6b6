(** Extracts the checker to OCaml. Whole numbers become those of Zarith, by the directives of Coq's own library. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlString ExtrOcamlZBigInt.
From Rel Require Import Spec Calendar Probes Certificate.

Set Warnings "-extraction-opaque-accessed".
Extraction "checker.ml" certify set_of first_day shortest longest.
