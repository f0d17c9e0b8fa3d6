Prints a power of 7 in decimal; the exponent is 20 times the input byte
Each digit takes six cells: in use; the digit; the product; a countdown; two for testing that
The lowest digit comes first

Start with 1
>>>>>>>>>>>>+>+<<<<<<<<<<<<<,[->++++++++++++++++++++[-

For each digit: add seven times it to the carry
>>>>>>>>>>>[>[->+++++++<]

Divide by ten; the remainder is the digit and the quotient is carried
>>++++++++++<[-<+>>->+<[>-]>[-<++++++++++<<---------->>>>>>>+<<[-]+<]<<<]>[-]>>>]

Go back to the counters
<<<<<<[<<<<<<]<<<<<]<]

Print from the highest digit down
>>>>>>>>>>>>[>>>>>>]<<<<<<[>>++++++[-<++++++++>]<.<<<<<<<]++++++++++.
