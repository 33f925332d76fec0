---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.1234567\nrrconv1.counter: 0\n"
entries:
- type: EventReq
  path: core
  member: tick
...
---
rrconv: 1  # ends at ...
metadata: "timestamp: 2023-11-14T22:13:20.1567566\nrrconv1.counter: 18446744073709551615\n"
entries:
- type: EventReq
  path: core
  member: never_signalled
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.1900568\nrrconv1.counter: 2\n"
entries:
- type: EventReq
  path: core
  member: status
  elements:
  - {name: s, string: "gripper ready ✓"}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.2233567\nrrconv1.counter: 3\n"
entries:
- type: EventReq
  path: core
  member: voltage
  elements:
  - {name: v, double: 11.699999809265137}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.2566566\nrrconv1.counter: 4\n"
entries:
- type: EventReq
  path: core
  member: cube
  elements:
  - name: t
    multidim:
    - {name: dims, uint32: [2, 3, 4]}
    - {name: array, int16: [0, 100, 10, 110, 20, 120, 1, 101, 11, 111, 21, 121, 2, 102, 12, 112, 22, 122, 3, 103, 13, 113, 23, 123]}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.2899568\nrrconv1.counter: 5\n"
entries:
- type: EventReq
  path: core
  member: eigen_column_major
  elements:
  - name: t
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, double: [11.0, 22.0, 21.0, 13.0, 12.0, 23.0]}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.3232567\nrrconv1.counter: 6\n"
entries:
- type: EventReq
  path: lab
  member: dtypes
  elements:
  - name: f16
    metadata: "rrconv1.flex: float16\n"
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, single: [12.0, 22.0, 13.0, 23.0, 14.0, 24.0]}
  - name: f32
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, single: [12.0, 22.0, 13.0, 23.0, 14.0, 24.0]}
  - name: f64
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, double: [12.0, 22.0, 13.0, 23.0, 14.0, 24.0]}
  - name: i16
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int16: [12, 22, 13, 23, 14, 24]}
  - name: i32
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int32: [12, 22, 13, 23, 14, 24]}
  - name: i64
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int64: [12, 22, 13, 23, 14, 24]}
  - name: i8
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, int8: [12, 22, 13, 23, 14, 24]}
  - name: none
    multidim:
    - {name: dims, uint32: [0, 4]}
    - {name: array, single: []}
  - {name: one, metadata: "rrconv1.array\n", double: 2.5}
  - name: u16
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint16: [12, 22, 13, 23, 14, 24]}
  - name: u32
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint32: [12, 22, 13, 23, 14, 24]}
  - name: u64
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint64: [12, 22, 13, 23, 14, 24]}
  - name: u8
    multidim:
    - {name: dims, uint32: [2, 3]}
    - {name: array, uint8: [12, 22, 13, 23, 14, 24]}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.3565567\nrrconv1.counter: 7\n"
entries:
- type: EventReq
  path: lab
  member: values
  elements:
  - name: almost_tensor
    stringmap:
    - {name: data, metadata: "rrconv1.flex: blob\n", uint8: [97, 98, 99]}
    - {name: dtype, int64: 4}
    - {name: shape, metadata: "rrconv1.flex: vector\n", uint64: [2, 2]}
  - {name: blob, metadata: "rrconv1.flex: blob\n", uint8: [0, 255, 127]}
  - {name: bools, bool: [true, false]}
  - {name: bytes, metadata: "rrconv1.flex: vector\n", uint64: [1, 2, 255]}
  - {name: empty, string: ""}
  - {name: floats, metadata: "rrconv1.flex: vector\n", double: [0.10000000149011612, 2.0, 3.0, 4.0, 5.0]}
  - {name: ij, metadata: "rrconv1.flex: fixed\n", int64: [1, -2]}
  - {name: indirect_double, double: 0.1}
  - {name: indirect_int, int64: -300}
  - {name: indirect_uint, uint64: 70000}
  - {name: inf, double: "Infinity"}
  - {name: ints, metadata: "rrconv1.flex: vector\n", int64: [1, -2, 300000]}
  - name: keys
    metadata: "rrconv1.flex: keys\n"
    list:
    - {string: left}
    - {string: right}
  - {name: long, string: xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx}
  - {name: max, uint64: "18446744073709551615"}
  - {name: min, int64: "-9223372036854775808"}
  - name: mixed
    list:
    - {int64: 1}
    - {string: two}
    - {double: 3.5}
    - {void: null}
    - {list: []}
  - {name: negative_zero, double: "-0.0"}
  - {name: no_blob, metadata: "rrconv1.flex: blob\n", uint8: []}
  - {name: no_map, stringmap: []}
  - {name: nothing, void: null}
  - {name: nul, string: "a\u0000b"}
  - {name: one_double, metadata: "rrconv1.flex: vector\nrrconv1.array\n", double: 0.1}
  - name: order
    stringmap:
    - {name: "", int64: 7}
    - {name: "123", int64: 5}
    - {name: "1234", int64: 6}
    - {name: T, int64: 1}
    - {name: _, int64: 3}
    - {name: a, int64: 0}
    - {name: e, int64: 2}
    - {name: "é", int64: 4}
  - {name: pi, double: 3.141592653589793}
  - {name: seven, uint64: 7}
  - {name: small, int64: -1}
  - name: tensor_with_note
    stringmap:
    - {name: data, metadata: "rrconv1.flex: blob\n", uint8: [97, 98, 99]}
    - {name: dtype, int64: 4}
    - {name: shape, metadata: "rrconv1.flex: vector\nrrconv1.array\n", uint64: 3}
    - {name: unit, string: mm}
  - {name: xyz, metadata: "rrconv1.flex: fixed\n", double: [0.10000000149011612, 2.0, 3.0]}
  - {name: "yes", bool: true}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.3898568\nrrconv1.counter: 8\n"
entries:
- type: EventReq
  path: depth_camera
  member: frameset
  elements:
  - name: depth
    multidim:
    - {name: dims, uint32: [12, 16]}
    - {name: array, uint16: [538, 1155, 3722, 3696, 476, 3979, 1613, 749, 296, 3667, 3011, 2715, 2262, 588, 3354, 621, 2066, 3763, 1509, 3193, 1123, 3940, 2721, 2754, 481, 2944, 2032, 1646, 3838, 2400, 382, 1173, 2740, 1144, 487, 3453, 660, 376, 1930, 1223, 922, 3422, 2242, 2070, 3776, 962, 1189, 124, 1623, 3331, 3198, 3006, 3833, 2278, 1322, 3732, 2057, 1407, 2396, 3740, 2604, 761, 2010, 3800, 899, 3013, 189, 3557, 1405, 1633, 3928, 1105, 3588, 3085, 1833, 3325, 2393, 43, 3287, 2986, 1078, 3320, 3208, 56, 2817, 3489, 3528, 2251, 1954, 3431, 839, 397, 1649, 1990, 942, 78, 898, 1646, 942, 1001, 716, 1549, 3810, 785, 1036, 1673, 181, 3030, 3044, 3847, 650, 1232, 1040, 2142, 2769, 3359, 613, 3861, 243, 3590, 1966, 2839, 2230, 3022, 890, 30, 1632, 2945, 3842, 3119, 1461, 627, 1217, 2815, 1175, 616, 1901, 3163, 3985, 3963, 2743, 3926, 3948, 909, 1709, 3185, 788, 2800, 1787, 1568, 1365, 3165, 75, 1980, 2021, 1394, 2791, 1401, 2846, 754, 3880, 1708, 3278, 1987, 2112, 3601, 2824, 1991, 1295, 2305, 1955, 856, 2133, 3221, 2642, 3001, 3661, 86, 434, 2236, 2712, 3969, 2893, 1002, 2761, 1640, 1764, 956, 2486, 3238, 2186, 862]}
  - {name: frame, uint64: 0}
  - name: rgb
    multidim:
    - {name: dims, uint32: [12, 16, 3]}
    - {name: array, uint8: {base64: "aH50t8CfEBCrGGobjmQf8BQMdszZ3wN3tMZi+0tqZDYN4GjzEBde2D26BpiAT5PkZVt59I+03IHfF7zWmUATiqbelGzrqgBN4+3cSEctgruP1bvjZwoD5P6gVr/RQXtiY35bcwXfC7A6wHrTMc9LjZHIBEi9MDp4p1Nypk4I4muo8GpKFKkdvwK5txdqGBLREr4PsJZpE5vmJ3bP/Oqj2MBE3hoyaS+fcMNfx6qL42K16zIM6jYhxLf+mmKCWmgDTlIyZ3W1/CdNSK1jOGSg+P3x/49v7RdPCUdMmP64Za9DshhHANbqFuGnBwoIV2VMY5+MHTiVa+AAH4a2wc9LtUZYgEGwYxGd6E/TSKJw8dey6yMbREjw5/yakLohSZrHGlMF6H6RY3O3oGMaGFk8w8ZgL4vQ7hDYtXGrM96m2EHpNsAt7m0r1p7zxaQ3+rxHE8xurLhCouRz7OMQkGNGqqAGhrD/I5wlfdPU2QydUBk7Qtcbb5/LjZH5vBs3PlNhmvvoT5om9JdbgEtwSWGVX5Y1flRmCHe+ACvHKIps0hd3K0HiG2nuD+Q7XzOFiNuZ3Fxd7toTz3OtPryeuvXfyCqPknxGRo8Az+Lhu7mrMLeY8APMW7wZv1Il8GsGm5d7Szfx5VEuD7vduLB1ysXn3mUbBHaZw/BWgVp4qQ6+AIEH6XgQvKF/WJur+CW747WHhUxOUa2jkqMHsOcXMIyx+jX9ri4EY9Qx+7p87KQjv66tR3ggb3A+1ve3aaDeDfOJ"}}
  - {name: serial, string: "000123"}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.4231567\nrrconv1.counter: 9\n"
entries:
- type: EventReq
  path: depth_camera
  member: frameset
  elements:
  - name: depth
    multidim:
    - {name: dims, uint32: [12, 16]}
    - {name: array, uint16: [2150, 3647, 2405, 3716, 1015, 455, 2326, 1800, 984, 83, 2562, 724, 3996, 2088, 1181, 1368, 2610, 1965, 1641, 1601, 2400, 849, 157, 1358, 1600, 499, 3399, 697, 267, 3546, 3363, 1982, 758, 1747, 2696, 3337, 1200, 3473, 2257, 218, 2946, 3142, 757, 1240, 3270, 2936, 222, 1420, 598, 1185, 80, 3540, 1986, 2093, 3100, 2545, 313, 1760, 3605, 3689, 71, 3824, 1033, 536, 1065, 2825, 2547, 714, 806, 3193, 3673, 3836, 871, 1436, 3229, 382, 1467, 1016, 1571, 1277, 1031, 1186, 961, 2886, 742, 2166, 1830, 1492, 377, 2507, 2318, 815, 3484, 3160, 2097, 2162, 1322, 570, 1127, 283, 1269, 3938, 2654, 1185, 2275, 906, 674, 2983, 1917, 690, 1495, 372, 754, 16, 3249, 552, 879, 2491, 2561, 3461, 2116, 1993, 2475, 1617, 1351, 2257, 598, 653, 3917, 3595, 698, 724, 1705, 2134, 1165, 1916, 2665, 471, 1495, 2675, 3463, 1071, 3232, 3601, 3075, 2188, 574, 989, 2437, 3268, 332, 132, 1375, 3519, 477, 2504, 2460, 2083, 2825, 1154, 997, 2076, 2976, 527, 2204, 3949, 1265, 2239, 3012, 2213, 3669, 2756, 2254, 1834, 231, 2810, 453, 2, 526, 879, 3217, 2079, 3797, 2853, 3361, 3764, 3578, 3089, 3775, 1882, 2535, 1065]}
  - {name: frame, uint64: 1}
  - name: rgb
    multidim:
    - {name: dims, uint32: [12, 16, 3]}
    - {name: array, uint8: {base64: "/NNNROUlpEMjGQp+4oYuawH7Nanh59pc3dcuXIc57uDNBwS8JMhchuybBbhLJiYOJEBWZwEEmQGPaTroxopOlGDg3Wni6l2Ycgzu4hcfXyB/y47GHNRFIX9NkvIbbxps2TLq1YcdswJXVyGZa0HgeC0P4Fq7aWtNtvoxKY/jcSVtJ8bGT5lnTQHDCTEYL3GcZCGOt22Gv0nMyGGAPW3/LppzFLVIJ7fcE3sjjC1Mfxt0pLl6JDHcOsbqXKg++lQ9j/y+Abf8Z6c2Sw76FI1G0kZW5N9YSHxEQ38XhiT6oZf55x5/V/ac316dYbCW8dbBT9UAn5WzIOcBW+Bd/uJNRcOarC+CYDo7IeIKOtXsn2VJatKwtspgl5LnrhsTnbED1EwZK5icnbuATVsdF2SgKBp7+AjIFbfw3D3RP0aqo/sSbfVFfoWRxtAJWP2IrBie0luvv9+tsEjitWsZ2q+L2686AO4xy8ZI1NGF9TlDjkFZTL/AUYOrTFXawNJ9jFotPr2UeYXmtWbsgXc69MK0AhISZYFozocul/DVH6t/fwOHg54cu7Wrr1QlGIKgZOdiGiHhqrJa/X+IcEVuwZeMoFJ3qfBn7fpOv6wuosoxRy9rREdajnUIg1Kmm+78QFr8tV8HjBFdrj53efFK3+s+9YZoNgm4sdlvWHEjCMXduzCAJn60dijYAdGFek3yEGks/TT3vK7u1QqrJg+iiNZCcWtWrcuRkFMHC7dfuU+JSwkpXn76sPtXY2ZDBHjWxQGr"}}
  - {name: serial, string: "000123"}
...
---
rrconv: 1  # ends at ...
sender: "01234567-89ab-4cde-8f00-112233445566"
sender_name: bench_rig
metadata: "timestamp: 2023-11-14T22:13:20.4564567\nrrconv1.counter: 10\n"
entries:
- type: EventReq
  path: depth_camera
  member: frameset
  elements:
  - name: depth
    multidim:
    - {name: dims, uint32: [12, 16]}
    - {name: array, uint16: [3, 1666, 564, 2452, 2375, 861, 2748, 34, 3420, 1566, 378, 1008, 1387, 183, 3499, 2264, 659, 3996, 3850, 1363, 1286, 2797, 2060, 3273, 700, 3121, 2098, 185, 2308, 3189, 605, 2249, 1060, 2075, 2761, 286, 164, 1486, 866, 1291, 3149, 238, 734, 1919, 47, 1378, 1249, 1755, 3620, 3433, 489, 1411, 3804, 15, 134, 3937, 979, 3479, 2472, 1776, 497, 2244, 949, 3510, 238, 2726, 3969, 3172, 536, 148, 1246, 1722, 1489, 197, 741, 2481, 893, 2563, 2096, 751, 1396, 1987, 335, 1233, 2908, 2076, 1678, 212, 2540, 702, 3389, 3654, 1518, 3028, 425, 597, 504, 3573, 981, 2281, 1142, 954, 1441, 3956, 2052, 3435, 3082, 2947, 1192, 3920, 2720, 730, 326, 352, 1597, 2030, 822, 453, 3071, 3258, 1054, 2644, 298, 1322, 3658, 1292, 1253, 3345, 173, 2088, 2459, 870, 647, 774, 110, 858, 913, 2399, 3598, 1337, 396, 129, 2711, 1220, 1922, 3385, 1419, 1996, 527, 3005, 3912, 3380, 3152, 649, 2177, 2970, 1619, 2773, 1321, 3871, 3105, 642, 2720, 2762, 385, 2417, 3261, 146, 1366, 2477, 220, 1426, 1971, 1299, 22, 1056, 935, 3323, 2555, 3818, 832, 2487, 753, 797, 1717, 3507, 1484, 2410, 2251, 2125, 1062, 3424]}
  - {name: frame, uint64: 2}
  - name: rgb
    multidim:
    - {name: dims, uint32: [12, 16, 3]}
    - {name: array, uint8: {base64: "xtLUc+dNvhUICgQj0epCMFoEYX3cNsFJ73loshsvKtX96eQcsAEvg5eW2Y1B5Tist/vK1I1dbC/MByk3vnsi5KCKB0XmsD6BUWSLAg+TVTLjRN9rVrkodHFF5mYASZDPltJWUHxk+uN3Mp4LWr4XV2CmZY7WAkJyXDlsQ+u415/WH5nqbgAw3Qa0/Nz1ojE6xPmd1JVsJmSjW0PqPwJ/wxDbAGRzg43gSo+kbqeL0zbAnvFaQ+mX1wWEUQ/7D2D7Qs38YPiV8U5hD816QJY3U7l23nGedROMbRP8RNbjwfaMYUoKrg6h7p7RwJJWpoOxyDYVETQCllDHuf3XJVOhe6sQOXRkaSDIYNUPWQ3gZsPXTTD3CBAJFKx+acFc19zS6imcd9gPFdN8zV35/bcNsOZQXOY9Efb8vgImbSsa1PgE4cv3ErhSfWhM4zeOMNrlwUuZ8yBf2xHEHkkJ0RL/w9ThDeTDpjyEzIAUhWOS6jkpYSIGUQh91riqBAcwdWzlVe52L2AWj0HM2ClQ1NlbNVoUtKN6eBxqwhNO9DVcjer6hxUa7elzLyy0f3tSkMduxGZdn4fvxEfySaWHBDkAWIGpPPq9Sjh4fscc+Z7xGP3A0nE34KN10egfPt+zBQIFtiO/CX1XSHCStD7aRqOpr7hPtS78odBggjMFE2RmnlM91Nn1jre5AfkRhFVFLnXJ8eyZsHqOfi0IMDxv8Cq/WA0xCNHSYNdWSIffS5eai7ohj7mx5L3GL7Mx7sUHnj7U"}}
  - {name: serial, string: "000123"}
...
