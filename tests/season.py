"""An invented winter, with round numbers so that its acts can be worked out on paper."""

from datetime import date

from apps.calculation.months import days_between

AIR_C = {10: 5, 11: 0, 12: -10, 1: -20, 2: -5, 3: 0}
WEATHER = "".join(f"North,{day},{AIR_C[day.month]}\n" for day in days_between(date(2024, 10, 1), date(2025, 4, 1)))
CLIMATE = "".join(f"North,{month},{AIR_C.get(month, 15)}\n" for month in range(1, 13))

TABLES = {
    "supplier": "name,tax_id,address,bank_name,bank_code,bank_account,signer\n"
    "ООО «Тест-Тепло»,0000000018,ул. Тестовая 1,Тест-Банк,040000001,40702810000000000002,Директор\n",
    "sources": "source,design_air_c,heating_from,heating_to,supply_design_c,mixed_design_c,return_design_c\n"
    "North,-30,2024-10-01,2025-04-30,130,95,70\n",
    "weather": f"source,date,air_c\n{WEATHER}",
    "climate": f"source,month,air_c\n{CLIMATE}",
    "tariffs": "tariff,starts_on,price\nMain,2024-01-01,1000.00\nMain,2025-02-01,1200.50\n",
    "contracts": "contract,subscriber,tax_id,starts_on,ends_on,tariff\n"
    "A,Alpha,0000000025,2024-01-01,,Main\nB,Beta,0000000032,2024-01-01,,Main\nC,Gamma,0000000040,2024-01-01,,Main\n",
    "points": "point,contract,source,address,heating_gcal_h,hot_water_gcal_h,indoor_c\n"
    "A1,A,North,1 Alpha Road,0.3,0,20\nB1,B,North,2 Beta Road,0.1,0.01,20\nC1,C,North,3 Gamma Road,0.2,0,20\n",
    "meters": "meter,point,unit,digits,admitted_on,verified_until\n"
    "0042,A1,Gcal,5,2024-01-01,2090-01-01\n0043,C1,GJ,4,2024-01-01,2090-01-01\n",
    "readings": "meter,date,energy\n"
    "0042,2024-11-21,1000\n0042,2024-12-21,1080\n0042,2025-02-21,1300.5\n"
    "0043,2024-11-21,9800\n0043,2024-12-21,9967.472\n0043,2025-01-21,176.812\n0043,2025-02-21,302.416\n",
    "sections": "network,name,supply_dn,supply_length_m,return_dn,return_length_m,laying,year\n"
    "Town,S – K1,200,500,200,500,channel,2010\nTown,K1 – "
    "K2,100,120,80,120,overhead,1985\nTown,K2 – H,,,50,30,indoor,1995\n",
}

# A: 80 by meter. January has no reading: degree-days are 10 × 20 + 20 × 30 = 800, then 11 × 30 + 20 × 40 = 1130,
#    so 80 × 1130 / 800 = 113. February takes 220.5 − 113.
# B: 24 × 0.1 × (20 − air) / 50 + 0.24 a day: 31 × 1.68, 31 × 2.16 and 28 × 1.44.
# C: 40, 50 and 30 Gcal at 4.1868 GJ each; the counter passes zero in January.
ACTS = [
    ["2024-12", "A", "80.000", "80000.00", "16000.00", "96000.00"],
    ["2024-12", "B", "52.080", "52080.00", "10416.00", "62496.00"],
    ["2024-12", "C", "40.000", "40000.00", "8000.00", "48000.00"],
    ["2025-01", "A", "113.000", "113000.00", "22600.00", "135600.00"],
    ["2025-01", "B", "66.960", "66960.00", "13392.00", "80352.00"],
    ["2025-01", "C", "50.000", "50000.00", "10000.00", "60000.00"],
    ["2025-02", "A", "107.500", "129053.75", "25810.75", "154864.50"],
    ["2025-02", "B", "40.320", "48404.16", "9680.83", "58084.99"],
    ["2025-02", "C", "30.000", "36015.00", "7203.00", "43218.00"],
]
ACT_COLUMNS = ["month", "contract", "quantity_gcal", "amount", "vat", "total"]
DECEMBER, JANUARY, FEBRUARY = date(2024, 12, 1), date(2025, 1, 1), date(2025, 2, 1)
