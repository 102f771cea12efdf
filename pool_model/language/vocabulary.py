"""The one vocabulary for users' tables, in English, French and Spanish, with a few other words.

Each entry gives an idea, and the words for it as `units.plain_words` writes them. `*` stands for
any ending, `_` for a space, and the rest is a regular expression. Entries are tried in order, and
each takes its words away, so "sum insured" is neither a sum nor an insured person.
"""

# untranslated: words that are recognised, whatever the reader's language

import re
from collections.abc import Mapping
from functools import cached_property

_PAYER = "(patient*|paciente|members?|membres?|adherent*|assure*|asegurad*|socios?|afiliad*|"
_PAYER += "insure[de]e?|beneficia*|household|menage|famil*|client*|usuario|malade)"
_OF = "((de|du|del|des|of|by|par|por|to)_)?((the|le|la|l|el)_)?"
_DUES = (
    "premiums? contribut* contribuc* subscriptions? dues levy levies cotis* cotiz* primes? primas? "
    "cuotas? aport* adhesion (member*|registration|joining|entry|annual|monthly)_fees? "
    "(frais|droits?)_d_(adhesion|inscription|entree) inscripcion afiliacion "
)
_BOOKS = "loans? prets? prestamos? interests? interets? interes(es)? deposits? depots? depositos? "
_REFUSED = (
    "reject* denied declin* refus* rejet* rechaz* deneg* negad* withdrawn desist* retirad* abgel* "
    "unpaid impay* impag* repudiat* turned_down ineligible disallowed irrecevable improcedente "
)
_CANCELLED = "cancell?ed annul(e|ee|es|ees) anulad* void* reversed "

HEADINGS = {
    # "N° de sinistres" counts claims, and "N° de sinistre" numbers them.
    "count": "how_many combien cuant[oa]s "
    "count cnt nb nbr nbre cantidad "
    "(number|no|num|numero|nro|n)_(of|de|d)(?=_(*s|people|hh)(_|$))",
    "patient": f"co_?pay* co_?pago* co_?paiement coinsurance coaseguro ticket_moderateur "
    f"cuota_moderadora out_of_pocket reste_a_charge (by|par|por)_((the|le|la|l|el)_)?{_PAYER} "
    f"(part|parte|share|portion|charge|cargo|aporte)_{_OF}{_PAYER} user_fees? "
    f"{_PAYER}_(s_)?(share|part|portion|pays)",
    "deductible": "deduct* deducible excess franchise franquicia",
    "cover": "(sum|value|amount)_(insured|assured) (insured|assured|cover*)_(sum|value) "
    "insured_amount (capital|somme|valeur|montant|suma|valor|monto)_(assure*|asegurad*|garanti*) "
    "(veh*|car|property|house|market|asset)_value (valeur|valor)_(du_|del_)?(veh*|bien) tiv "
    "coverage cov",
    "limit": "limits? limite ceiling cap plafond tope techo max*",
    "subsidy": "subsid* subvention* subvencion* grants?",
    "reserve": "reserves? reservas? savings? epargnes? ahorros? balances? soldes? saldos? capital "
    "surplus provisions? outstanding cumul* acumulad* running ytd",
    "dues": _DUES,
    "income": f"{_BOOKS} (money|cash|paid|amount)_in$ ^in$ income receipts recettes? entrees?$ "
    "encaiss* ingresos entradas? ^ingreso$ salary salaire salario recover* recours",
    "refused": f"{_REFUSED}{_CANCELLED} failure echec",
    "joining": "birth* born dob naissance nee?_le nacimiento nac join* enrol* since depuis "
    "expir* vencimiento echeance renew* inception effective bind effet vigencia membership "
    "affiliation souscription inscription "
    "start export* print* extract* updated",
    "spread": "spread cv coefficient_(of|de)_variation coeficiente_de_variacion dispersion",
    "shock": "shocks? chocs? choques?",
    "exposure": "expos* expo expuest* "
    "(policy|member|household|person|life|car)_(years|months) "
    "(years|months|weeks|days)_(covered|insured|of_cover|(at|on)_risk) duration "
    "(annees|mois|jours|anos|meses|dias)_(de_|d_)?"
    "(couvert*|cubiert*|cobertura|assur*|asegurad*|polices?|polizas?|risques?|riesgo)",
    "scheme": "schemes? insurer insurance mutuelle mutual* mutua aseguradora? seguro assureur "
    "assurance caisse fund fonds fondo society pool prise?s?_en_charge covered couvert cubierto",
    "paid": "paid pay_?outs? payments? payee?s? paiements? pagad[oa]s? pagos? bezahlt gezahlt "
    "rembours* reembols* reimburs* remunerat* benefits? indemn* compensa* prestation prestacion "
    "beneficio auxilio secours versee?s? reglee?s? reglements? disburs* desembols* decaiss* "
    "liquidado abonado settlement assistance aide ayuda out sorties? depenses? egresos? salidas?",
    "approved": "approved approuve* aprobad* settled allowed accord* accept* aceptad* autoriz* "
    "otorgad* entregad* octroy* granted awarded reconocido success* reussi* exitos[oa] "
    "payable net neto",
    "asked": "claimed billed bills? invoiced asked requested charges? charged factur(e|ee|es|ado) "
    "reclam(e|ee|es|ado) demandee? solicitado declar(e|ado) submitted estimat* gross brut bruto",
    "mean": "average avg mean moyen* promedio medi[oa] severity severite severidad typical "
    "(per|par|por)_(claim|case|sinistre|siniestro|cas|caso) unit* unitaire",
    "invoice": "invoice facture factura dossier expediente folio ref reference referencia file "
    "case caso voucher",
    "claims": "claims losses sinistres siniestros reclamos reclamaciones cases cas casos deaths "
    "defunciones fallecimientos funerals events eventos visits visites visitas consultations "
    "consultas admissions hospitali[sz]ations episodes atenciones prestations prestaciones "
    "dossiers expedientes accidents incidents demandes solicitudes",
    "claim": "claim clm loss sinistre siniestro reclamo reclamacion reclamation schaden incurred "
    "demande solicitud damages? dommages?",
    "event": "incident event evento evenement accident* occur* surven* ocurr* service servicio "
    "soins? care treatment atencion consult* visit* admission death deces defuncion "
    "fallecimiento funeral",
    "later": "report* notif* aviso denuncia declaration closed? closing cloture cierre process* "
    "entered saisie recorded registro end fin discharge received reception",
    "frequency": "freq* frecuencia lambda λ incidence incidencia probabili* chance",
    "rate": "rates? ratio taux tasa percent* pct pourcent* porcent* % ‰",
    "total": "totals? totale totaux totales sum",
    "summary": "summary resume resumen synthese recap* bilan pivot budget presupuesto",
    "amount": "amounts? amt montants? mnt montos? importes? importo betrag bedrag kiasi jumlah "
    "сумма مبلغ somme suma cuantia",
    "cost": "costs? cst couts? costos? costes? frais gastos? expenses? price prix precio fees?",
    "value": "value valor valeur",
    "size": "size taille tamano",
    "id": "id no nr nro num number numero code codigo n matricule",
    "date": "dates? fecha data datum tarehe tanggal дата تاريخ dt",
    "period": "years? yr months? period* quarter annee mois ano anio mes trimestre exercice "
    "an ejercicio gestion jahr mwaka tahun when time day week semaine semana jour dia fy",
    "status": "status statut estado estatus etat situacion situation hali статус outcome decision "
    "result* dictamen resolucion",
    "currency": "currency ccy devise monnaie moneda divisa",
    "households": "households families menages familles foyers hogares familias homes hh members "
    "membres miembros socios adherents afiliados asegurados assures insureds policies polices "
    "polizas policyholders holders lives people persons personnes personas "
    "effectifs? beneficiaries "
    "beneficiaires beneficiarios",
    "member": "member membre miembro membro soci[oa] adherente? afiliad[oa] mitglied* mwanachama "
    "anggota участник* (ال)?عضو",
    "group": "group* grupo* grupp* kikundi kelompok группа",
    "person": "policy* police poliza insured insuree claimant client* customer beneficiar* farmer "
    "beneficiaire assuree? asegurad[oa] household hogar menage foyer family famille familia who "
    "patient paciente contract contrat contrato titular deceased defunt",
    "place": "villages? branch region entity district zone zona area ward commun* comunidad "
    "pueblo aldea vereda barrio quartier localit* localidad sucursal agence section associa* "
    "asociacion coop*",
    "name": "names? noms? nombres nome jina nama",
    # In Spanish a name, and in French a number.
    "nombre": "nombre",
    "ledger": "transactions? transaccion operations? operacion movement mouvement movimiento "
    "entry ecriture dr_(/_)?cr sens",
    "kind": "types? tipo kind nature naturaleza categor* class* clase rubrique rubro",
    "detail": "descrip* details? detalles? particulars libelle concepto narrati* motif motivo "
    "reason causes? causa items? remarks? notes? comment* observa* objet memo designation glosa "
    "purpose diagnos*",
    "other": "ages? edad phone tel* mobile celular days jours dias delay delai qty quantit* zip "
    "postal postcode score sex sexe sexo gender genero previous prior past anterieur* previ[oa]s? "
    "histor* products? produits? productos? plan page line ligne linea row index "
    "rownames unnamed method mode",
}

# What a heading may say of how its column bears on the others. The values must bear it out.
CUES = {
    "covered": "^(covered|couvert|cubierto|prise?_en_charge|eligible|elegible)$",
    "outdated": "superseded replaced remplacee?s?_(le|par) reemplazad* sustituid* obsolet*",
    "replacing": "supersedes replaces et_remplace reemplaza sustituye",
    "replaced": "supersed* replac* remplac* reemplaz* sustitu* current latest vigente actuel* "
    "en_vigueur",
    "version": "versions? ver revis* rev amend* avenant enmienda correct* correccion corrig* "
    "corregid* rectif* modif*",
    "development": "dev* desarrollo deroul* lag maturity madurez valuation evaluation "
    "valuacion valoracion as_(at|of) arrete inventaire corte",
    "running": "cum cumul* acum* accumul* running ytd to_date a_ce_jour a_la_fecha",
    "part": "lines? lignes? lineas? renglon items? instal* tranches? echeances? cuotas? plazos? "
    "parts? seq* secuencia payments? paiements? versements? reglements? pagos? actes? "
    "transaction* visit* session* seance* sesion*",
    "since": "join* enrol* since depuis desde adhe* affili* afilia* inscri* ingres* entree entry "
    "admitted admis alta incorpora* (cover*|membership)_(start*|from|began) "
    "start_of_(cover*|membership) (debut|inicio)_(de_)?(la_)?(couverture|cobertura)",
    "reported": "report* notif* aviso avisad* denuncia* declar* received recue? reception recib* "
    "recepcion submit* lodged filed presentad* presentacion entered saisie recorded registr* "
    "enregistr*",
    "balance": "balances? bal soldes? saldos?",
    "financial": "fy fiscal* financial",
    "month": "months? mth mo mm mois mes meses",
    "week": "week wk semaine semana",
    "length": "years yrs annees ans anos anciennete antiguedad tenure",
    "fee": "fees? charges? frais commissions? comision* cargos?",
    "quarter": "quarter qtr trim*",
}

_PAID = (
    "paid payee?s? pagad* settled closed? approved approuve* aprobad* accept* aceptad* accord* "
    "regle* clos* clotur* cerrad* liquid* valid* complet* processed trait* termin* finali* "
    "decaiss* desembols* disburs* ok done versee?s? succes* reussi* exitos* effectue* realizad* "
    "confirm* sent envoye* enviad* granted octroy* otorgad* concedid* autori[sz]* authori[sz]* "
    "abonad* cleared honou?red reimbursed rembourse(e|s|es)? reembolsad* indemnise(e|s|es)? "
)
_ANY_PAID = f"({'|'.join(_PAID.split())}|pay*|paie*|pag*|approv*|approu*|aprob*|rembours*)"
_NOT = "(not|non|no|pas|never|jamais|nunca|without|sans|sin|nil|aucun|ningun|(is|was|has)n_t)"
_YET = "(_(yet|been|be|to|being|encore|ete|se|ha|fue|sido|esta|aun|any)){0,3}"

# What a cell may say of its row. `Vocabulary.scan` takes these in the order of the cell's words.
ROWS = {
    "yes": "^(yes|y|oui|si|true|vrai|verdadero|1|x)$",
    "no": "^(no|n|non|false|faux|falso|0)$",
    "unclear": "^cancelad[oa]s?$",  # In Latin America, "paid".
    "unpaid": f"{_REFUSED} {_NOT}{_YET}_{_ANY_PAID} (un|non|in){_ANY_PAID} "
    f"{_NOT}_(cover*|couvert*|cubiert*|eligible|procede|abouti|retenu*) "
    f"(pending|pendientes?|en_attente|awaiting)(_(de|d))?(_{_ANY_PAID})? (yet_)?to_be_{_ANY_PAID} "
    "(a|por)_(payer|regler|verser|valider|pagar|liquidar|aprobar|abonar) on_hold under_review "
    "en_(revision|tramite|instance|espera) sans_suite abandon* fail(ed|ure) echou* echec "
    "fallid* fallo timed?_out",
    # These may have been paid before they were undone.
    "undone": f"{_CANCELLED} duplicate* doublon duplicad* bounced revertid* extournee?s? "
    "superseded remplacee?s? reemplazad* sustituid*",
    "reversal": "reversals? ^recover(y|ies)$ overpay* contre_?passation ^annulation$ trop_percu "
    "^recours$ revers[oi]n? reversion ^anulacion$ recupero",
    "refund": "refunds? devolucion*",
    # Entries of a cash book. Those of "books" are seldom anything else.
    "books": f"{_DUES} loans? prets? prestamos? "
    "^(in|income|receipts?|recettes?|entrees?|ingresos?|entradas?)$ encaiss* "
    "(bank|transfer|transaction|withdrawal|sending|ledger|account)_(charges?|fees?|costs?) agios "
    "frais_(bancaires?|(de|d)_(gestion|tenue|transfert|envoi|retrait|transaction|virement)) "
    "(gastos?|comision*|cargos?|costos?)_(bancari*|(de|por)_(transferencia|envio|retiro|giro)) "
    "stationery papeleria salar* salaire* sueldos?",
    "maybe_books": "interests? interets? interes(es)? deposits? depots? depositos? savings? "
    "epargne ahorros? donations? dons? donacion* subvention subsidy fines? amendes? multas? admin* "
    "fournitures rent loyer alquiler",
    "fee": "charges? fees? frais commissions? comision* cargos? tarifa tariff tax* impuestos? duty",
    "paid": f"{_PAID} (re_?)?open* ouverte? abiert* en_cours "
    "^(out|expenses?|sorties?|depenses?|egresos?|salidas?|gastos?)$",
    "partly": "partial* partiel* parcial* partly part",
    "payment": "payments? paiements? pagos?",
    "claim": "claims? benefits? pay_?outs? sinistres? prestations? indemn* siniestros? reclam* "
    "prestacion* beneficios? auxilios? secours rembours* reembols* reimburs*",
    "cause": "funer* burial death deces obseques sepelio fallec* defuncion ill* sick* maladie "
    "enfermedad hospi* clini* medic* soins health sante salud consult* pharma* farmac* matern* "
    "accouchement parto accident* fire incendi* theft vol robo flood inond* inund* drought "
    "secheresse sequia assistance aide ayuda surgery chirurgie cirugia drugs? birth naissance "
    "nacimiento",
    "not": f"{_NOT}(?!_\\d) after apres tras despues error erreur",
    "link": "of the in by to for from on via with and at de du des d l la le les en par pour a au "
    "sur et del el por al con y para",
    # Words that leave the meaning of the rest as it is.
    "plain": "\\d+ no n s week* month* year* annu* quarter* semaine* mois mensu* hebdo* semana* "
    "mes anual* trimestr* members? membres? socios? office bureau oficina bank banque bancari* "
    "compte cash cheque check especes efectivo transfer* virement transaction* transaccion "
    "full* total* integral* late received recue?s? recibid* repayment jan* feb* fev* ene* "
    "mar(ch|s|zo)? a[pbv]r(il)? ma[yi]o? jui?n(e|io)? jui?l(y|let|io)? aug(ust)? aout ago(sto)? "
    "sep* oct* nov* dec(emb*)? dic(iembre)?",
}

_FILLERS = re.compile(
    r"\b(?:of|the|in|by|to|for|per|each|de|du|des|d|l|la|le|les|en|par|del|el|por|a|al|s|share|"
    r"part|parte|portion|made|lodged)\b|[()/¤]"
)


class Vocabulary:
    """Finds the ideas in plain words."""

    def __init__(self, entries: Mapping[str, str]) -> None:
        self._entries = entries

    @cached_property
    def _patterns(self) -> dict[str, re.Pattern[str]]:
        return {idea: re.compile(_pattern(text)) for idea, text in self._entries.items()}

    @cached_property
    def _any_word(self) -> re.Pattern[str]:
        ideas = (f"(?P<{idea}>{_pattern(text)})" for idea, text in self._entries.items())
        return re.compile("|".join([*ideas, r"\w+"]))

    def read(self, words: str) -> tuple[frozenset[str], str]:
        """The ideas, and the words that stand for none of them."""
        found = set()
        for idea, pattern in self._patterns.items():
            # A mark keeps the place, so that what is left is not taken for the whole text.
            words, hits = pattern.subn("·", words)
            if hits:
                found.add(idea)
        return frozenset(found), " ".join(_FILLERS.sub("", words).replace("·", "").split())

    def scan(self, words: str) -> list[tuple[str | None, str]]:
        """Each word or phrase from left to right, after its idea. An unknown word has None."""
        return [(found.lastgroup, found[0]) for found in self._any_word.finditer(words)]


def _pattern(text: str) -> str:
    ways = "|".join(word.replace("*", r"\w*").replace("_", " ") for word in text.split())
    return rf"(?<!\w)(?:{ways})(?!\w)"


HEADING_WORDS, CUE_WORDS, ROW_WORDS = Vocabulary(HEADINGS), Vocabulary(CUES), Vocabulary(ROWS)
