Sorts a line of small letters by insertion
Each letter takes six cells: in use; its rank; two for testing that; the lesser of a pair; the excess
The first twelve cells hold no letter; and so end each scan to the left

Read a byte until it is a line feed; and make it a rank from 1 to 26
,----------[>++++++++[-<----------->]<++

Open a place at the far end
>>>>>>>>>>>>[>>>>>>]+[<<<<<<]

Carry the rank there one unit at a time
<<<<<<[->>>>>>>>>>>>[>>>>>>]<<<<<+<[<<<<<<]<<<<<<]

From the far end back: put each pair of neighbours in order
>>>>>>>>>>>>[>>>>>>]<<<<<<[<<<<<[->>>>>>>+<[>-]>[->>>+<<<<+>>>-<]<<->>>+<<<<<<<<<]>>>>>>>>>[-<<<
<<<<<<+>>>>>>+>>>]>[-<<<<+>>>>]<<<<<<<<<<<]

Read on
<<<<<<,----------]

Print the letters
>>>>>>>>>>>>[>>++++++++[-<++++++++++++>]<.>>>>>]++++++++++.
