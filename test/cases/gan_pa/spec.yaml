# A gallium nitride power amplifier, fitted to the APA_200MHz capture of OpenDPD
# (lab-emi, TU Delft, Apache-2.0: https://github.com/lab-emi/OpenDPD).
name: gan_pa
mode: post
iterations: 3
inputBound: 1
signal: complex
target: {gain: 1.1625659-0.00353163254j}
kernels:
- terms:
  - coefficient: 1.1129724+0.0862165357j
    x: [0]
  - coefficient: 0.0269766631+0.0296689666j
    x: [1]
  - coefficient: 0.0119813955+0.0228904749j
    x: [2]
  - coefficient: -0.00741529014+0.0242649082j
    x: [3]
  - coefficient: -0.0051585919+0.0176352576j
    x: [4]
  - coefficient: 0.00958639941+0.00666387904j
    x: [5]
  - coefficient: 0.0197608661+0.000325885305j
    x: [6]
  - coefficient: 0.0160553801+0.00193893991j
    x: [7]
  - coefficient: 0.00297651581+0.00777365223j
    x: [8]
  - coefficient: -0.00876765538+0.0109553427j
    x: [9]
  - coefficient: -0.010235421+0.00733278245j
    x: [10]
  - coefficient: -0.00156892703-0.00179793784j
    x: [11]
  - coefficient: 0.0094896609-0.00935985102j
    x: [12]
  - coefficient: 0.0129436904-0.0102507267j
    x: [13]
  - coefficient: 0.00595646118-0.00294056165j
    x: [14]
  - coefficient: -0.00653593354+0.00766079095j
    x: [15]
  - coefficient: -0.0143281537+0.013419936j
    x: [16]
  - coefficient: -0.00965191502+0.00790924897j
    x: [17]
  - coefficient: 0.00559984374-0.00643678571j
    x: [18]
  - coefficient: 0.0182495892-0.0181114919j
    x: [19]
  - coefficient: 0.0118587215-0.0144288737j
    x: [20]
  - coefficient: -0.014149505+0.00605654612j
    x: [21]
  - coefficient: -0.0313194773+0.0192280526j
    x: [22]
  - coefficient: 0.0324275833-0.0324607385j
    x: [23]
  - coefficient: -0.0254515416-0.0151116016j
    x: [0]
    abs: [0]
  - coefficient: -0.00354304816-0.470453805j
    x: [0]
    abs: [0, 0]
  - coefficient: -0.180932769+0.289726558j
    x: [0]
    abs: [0, 0, 0]
  - coefficient: 0.0818908773-0.0232585775j
    x: [0]
    abs: [0, 0, 0, 0]
  - coefficient: 0.111407132-0.00569709653j
    x: [0]
    abs: [1]
  - coefficient: 0.0477099415-0.416386044j
    x: [0]
    abs: [1, 1]
  - coefficient: -0.10214762+0.343724804j
    x: [0]
    abs: [1, 1, 1]
  - coefficient: 0.209469334-0.105464734j
    x: [0]
    abs: [1, 1, 1, 1]
  - coefficient: 0.0942604134+0.0884476784j
    x: [1]
    abs: [0]
  - coefficient: 0.086024745-0.449774363j
    x: [1]
    abs: [0, 0]
  - coefficient: -0.263481047+0.310679618j
    x: [1]
    abs: [0, 0, 0]
  - coefficient: -0.00443936142-0.0073311097j
    x: [1]
    abs: [0, 0, 0, 0]
  - coefficient: 0.00865489995+0.0406035106j
    x: [1]
    abs: [1]
  - coefficient: -0.108464709-0.197546125j
    x: [1]
    abs: [1, 1]
  - coefficient: -0.241275267+0.36736358j
    x: [1]
    abs: [1, 1, 1]
  - coefficient: -0.00745450552-0.0327641021j
    x: [1]
    abs: [1, 1, 1, 1]
  - coefficient: -0.0859426546-0.0173748165j
    x: [1]
    abs: [2]
  - coefficient: -0.161822749-0.0196336971j
    x: [1]
    abs: [2, 2]
  - coefficient: 0.00484031925+0.131081166j
    x: [1]
    abs: [2, 2, 2]
  - coefficient: -0.0342942006-0.0613463128j
    x: [1]
    abs: [2, 2, 2, 2]
  - coefficient: 0.0878054587+0.0598990158j
    x: [2]
    abs: [1]
  - coefficient: 0.147626875-0.211713302j
    x: [2]
    abs: [1, 1]
  - coefficient: 0.0360140044+0.0944280376j
    x: [2]
    abs: [1, 1, 1]
  - coefficient: 0.0352996051-0.142737509j
    x: [2]
    abs: [1, 1, 1, 1]
  - coefficient: -0.0282681108+0.00949876854j
    x: [2]
    abs: [2]
  - coefficient: -0.0514292589+0.0236371551j
    x: [2]
    abs: [2, 2]
  - coefficient: 0.0818440751+0.0876685554j
    x: [2]
    abs: [2, 2, 2]
  - coefficient: 0.0949344481-0.0650160766j
    x: [2]
    abs: [2, 2, 2, 2]
  - coefficient: 0.0258146093+0.0203305841j
    x: [2]
    abs: [3]
  - coefficient: 0.0789187918-0.0123105986j
    x: [2]
    abs: [3, 3]
  - coefficient: 0.0697041774-0.0590259168j
    x: [2]
    abs: [3, 3, 3]
  - coefficient: -0.0860501748-0.0228934244j
    x: [2]
    abs: [3, 3, 3, 3]
  - coefficient: 0.0333671144-0.023914375j
    x: [3]
    abs: [2]
  - coefficient: 0.000168787414-0.0610352798j
    x: [3]
    abs: [2, 2]
  - coefficient: -0.0101008723-0.0190169586j
    x: [3]
    abs: [2, 2, 2]
  - coefficient: -0.0741352663+0.068473051j
    x: [3]
    abs: [2, 2, 2, 2]
  - coefficient: -0.0253493604+0.0146994757j
    x: [3]
    abs: [3]
  - coefficient: -0.0542307213+0.018545773j
    x: [3]
    abs: [3, 3]
  - coefficient: -0.0381915177+0.0225003164j
    x: [3]
    abs: [3, 3, 3]
  - coefficient: 0.0559002293+0.0284014149j
    x: [3]
    abs: [3, 3, 3, 3]
  - coefficient: 0.0110151704-0.0132970759j
    x: [3]
    abs: [4]
  - coefficient: -0.000230280138-0.00254125941j
    x: [3]
    abs: [4, 4]
  - coefficient: -0.00125557231+0.0118679081j
    x: [3]
    abs: [4, 4, 4]
  - coefficient: 0.00330845307-0.015490467j
    x: [3]
    abs: [4, 4, 4, 4]
